//! What `includeSearchMeta` tells of each item: its score, and the words that matched.

use schemars::JsonSchema;
use serde::Serialize;
use termvault_model::query::text::{TextQuery, fold, terms};

/// So many scores make one tier of the ranking.
const TIER: f64 = (1 << 20) as f64;

/// An item of a list, with the texts in which a search's words can be shown.
pub trait ListItem: Serialize + JsonSchema + 'static {
    fn shown_id(&self) -> Option<&str> {
        None
    }

    fn shown_name(&self) -> Option<&str> {
        None
    }
}

pub(crate) struct Scores {
    pub(crate) query: TextQuery,
    /// Of the page's items.
    pub(crate) each: Vec<u32>,
    pub(crate) best: u32,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct SearchMeta {
    search_score: f64,
    /// The score as a percentage of the best one.
    search_confidence: String,
    search_highlight: Highlight,
}

/// Texts that are escaped as HTML, with `<em>` around each word that matched.
#[derive(Serialize, JsonSchema)]
struct Highlight {
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<[String; 1]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<[String; 1]>,
}

impl Scores {
    pub(crate) fn meta(&self, place: usize, item: &impl ListItem) -> Option<SearchMeta> {
        let score = f64::from(*self.each.get(place)?);
        Some(SearchMeta {
            search_score: score / TIER,
            search_confidence: format!("{:.1}%", score * 100.0 / f64::from(self.best)),
            search_highlight: Highlight {
                id: self.highlight(item.shown_id()),
                name: self.highlight(item.shown_name()),
            },
        })
    }

    /// `None` if no word of the text starts with one of the search.
    fn highlight(&self, text: Option<&str>) -> Option<[String; 1]> {
        let marked = text?.split(' ').map(|word| self.marked(word)).collect::<Vec<_>>().join(" ");
        marked.contains("<em>").then_some([marked])
    }

    fn marked(&self, word: &str) -> String {
        let mut is_hit = false;
        terms(&fold(word), |term| is_hit |= self.query.words.iter().any(|wanted| term.starts_with(wanted)));
        let escaped = word.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        if is_hit { format!("<em>{escaped}</em>") } else { escaped }
    }
}
