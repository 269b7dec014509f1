//! A table's header: its layout, and what each column means.

use foldhash::HashMap;
use termvault_model::{RepoKind, input::quoted};

use super::{
    Defaults, languages,
    meaning::{AttrType, LabelRole, Meaning, letters, nearest_field},
    titles,
};
use crate::read::{Need, Options, cell::Cell, table::layout::Layout};

const MOST_WARNINGS: usize = 50;
/// Of OCL's columns, a plain list has only those that start so. Others, such as `Location`, are its attributes.
const CONCEPT_FIELDS: [&str; 8] =
    ["name", "description", "map_", "extmap_", "attr_", "parent_concept_urls", "retire_reason", "update_comment"];
/// All that a list of a collection's references can say.
const REFERENCE_FIELDS: [&str; 6] = ["id", "source", "expressions", "include", "__cascade", "__action"];

/// How much a row looks like a header.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    None,
    SeveralCells,
    SomeTitle,
    Code,
    SeveralTitles,
    CodeAndMore,
    OwnerAndSource,
    Certain,
}

pub(super) struct Column {
    /// As the file spells it.
    pub(super) title: String,
    pub(super) meaning: Meaning,
    /// Whether its title is a known one, or one that the submitter named.
    is_recognised: bool,
    /// Of two columns for one field, the lower rank takes it. A column of rank 0 never yields.
    rank: usize,
}

pub(crate) struct Header {
    pub(super) layout: Layout,
    pub(super) columns: Vec<Column>,
    pub(super) defaults: Defaults,
    /// Whether a list's rows are a collection's references.
    pub(super) lists_references: bool,
    /// For each field, the index and place of each of its columns.
    fields: HashMap<&'static str, Vec<(String, usize)>>,
    /// The first title in the option `columns` that no column has.
    absent_choice: Option<String>,
}

fn layout_of(titles: &[&str], options: &Options) -> Layout {
    let has = |name: &str| titles.iter().any(|title| title.len() < 32 && letters(title) == name);
    let is_chosen = options.columns.iter().any(|(_, reading)| letters(reading) == "resourcetype");
    let names_home = (has("ownerid") || has("owner")) && (has("source") || has("collection"));
    // With a target, `Type` and `Owner` are more likely a list's own columns.
    let is_ocl = match options.into {
        Some(_) => names_home && (has("ownerid") || has("ownertype")),
        None => names_home || (has("type") && has("id")),
    };
    if has("resourcetype") || is_chosen || is_ocl {
        Layout::Resources
    } else if titles.iter().any(|title| crate::read::table::initializer_titles::is_its_title(title)) {
        Layout::Initializer
    } else {
        Layout::List
    }
}

impl Column {
    fn new(title: &str, meaning: Meaning, rank: usize) -> Self {
        Self { title: title.into(), is_recognised: meaning != Meaning::Unknown, meaning, rank }
    }

    fn of_resources(title: &str) -> Self {
        match (Meaning::of_ocl_title(title), titles::recognise(title)) {
            (Meaning::Field { name: "resource_type", .. }, _) if letters(title) == "type" => {
                Self::new(title, Meaning::field("resource_type"), 1)
            }
            (Meaning::Unknown, Some((Meaning::Label { role: LabelRole::Name, locale: None }, rank))) => {
                Self::new(title, Meaning::field("name"), rank + 1)
            }
            (Meaning::Unknown, Some((meaning @ (Meaning::Parents | Meaning::Field { .. }), rank)))
                if meaning == Meaning::Parents
                    || meaning == Meaning::field("id")
                    || meaning == Meaning::field("concept_class") =>
            {
                Self::new(title, meaning, rank + 1)
            }
            (meaning, _) => Self::new(title, meaning, 0),
        }
    }

    fn of_list(title: &str, lists_references: bool) -> Self {
        let fits = |meaning: &Meaning| match meaning {
            Meaning::Field { name, .. } if lists_references => REFERENCE_FIELDS.contains(name),
            Meaning::Field { name, .. } => *name == "id" || !REFERENCE_FIELDS.contains(name),
            _ => true,
        };
        if let Some((meaning, rank)) = titles::recognise(title).filter(|(meaning, _)| fits(meaning)) {
            return Self::new(title, meaning, rank + 1);
        }
        let meaning = match Meaning::of_ocl_title(title) {
            // A column `Action` must not delete concepts.
            meaning @ Meaning::Field { .. } if title.starts_with("__") => meaning,
            Meaning::Field { name, .. } if !CONCEPT_FIELDS.iter().any(|start| name.starts_with(start)) => {
                Meaning::Unknown
            }
            Meaning::Field { name: "name" | "description", index } if languages::of_code(&index).is_some() => {
                Meaning::chosen(title).unwrap_or(Meaning::Unknown)
            }
            meaning => meaning,
        };
        Self::new(title, meaning, 0)
    }

    /// What only one column can be.
    fn claim(&self) -> Option<String> {
        match &self.meaning {
            Meaning::Field { name: "parent_concept_urls" | "expressions", .. } => None,
            Meaning::Field { .. } | Meaning::Label { role: LabelRole::Name | LabelRole::Description, .. } => {
                Some(self.meaning.to_string())
            }
            _ => None,
        }
    }
}

impl Header {
    pub(super) fn new(cells: &[Cell], options: &Options) -> Self {
        let is_padding = |letter: char| letter.is_whitespace() || "\u{feff}\u{200b}\"".contains(letter);
        let titles: Vec<&str> = cells.iter().map(|cell| cell.text.trim_matches(is_padding)).collect();
        let layout = layout_of(&titles, options);
        let lists_references =
            layout != Layout::Resources && options.into.as_ref().is_some_and(|into| into.kind == RepoKind::Collection);
        let column = |title: &&str| match layout {
            Layout::Resources => Column::of_resources(title),
            Layout::List => Column::of_list(title, lists_references),
            Layout::Initializer => match crate::read::table::initializer_titles::meaning(title, &titles) {
                Some(meaning) => Column::new(title, meaning, usize::from(letters(title) == "uuid")),
                None => Column::of_list(title, lists_references),
            },
        };
        let mut header = Self {
            layout,
            columns: titles.iter().map(column).collect(),
            defaults: Defaults::new(options).unwrap_or_default(),
            lists_references,
            fields: HashMap::default(),
            absent_choice: None,
        };
        options.columns.iter().for_each(|(title, reading)| header.choose(title, reading));
        header.settle_rivals();
        header.settle_labels();
        header.settle_the_rest();
        header
    }

    /// The header of a table of resources with these titles.
    pub(crate) fn of_titles(titles: &[String]) -> Option<Self> {
        let cells: Vec<Cell> = titles.iter().cloned().map(Cell::from).collect();
        Some(Self::new(&cells, &Options::default())).filter(|header| header.layout == Layout::Resources)
    }

    fn choose(&mut self, title: &str, reading: &str) {
        let Ok(meaning) = Meaning::chosen(reading) else { return };
        let places = |is_it: &dyn Fn(&Column) -> bool| -> Vec<usize> {
            (0..self.columns.len()).filter(|place| is_it(&self.columns[*place])).collect()
        };
        let mut found = places(&|column| column.title == title);
        if let Some(number) = title.strip_prefix('#').and_then(|number| number.parse::<usize>().ok())
            && found.is_empty()
        {
            let column = self.columns.get_mut(number.wrapping_sub(1));
            match column {
                Some(column) => (column.meaning, column.rank) = (meaning, 0),
                None => _ = self.absent_choice.get_or_insert(title.into()),
            }
            return;
        }
        if found.is_empty() {
            let words = crate::read::table::words::words_of(title).concat();
            let is_spelled_alike = |column: &Column| {
                column.title.len() <= 4 * title.len()
                    && crate::read::table::words::words_of(&column.title).concat() == words
            };
            found = places(&|column| !words.is_empty() && is_spelled_alike(column));
        }
        if found.is_empty() {
            self.absent_choice.get_or_insert(title.into());
        }
        for place in found {
            self.columns[place] = Column::new(&self.columns[place].title, meaning.clone(), 0);
        }
    }

    /// Of `Code` and `ID`, one is the id. A title that comes twice keeps its meaning, and its cells must agree.
    fn settle_rivals(&mut self) {
        let mut winners: HashMap<String, (usize, String)> = HashMap::default();
        for column in &self.columns {
            if let Some(claim) = column.claim() {
                let winner = winners.entry(claim).or_insert_with(|| (column.rank, column.title.clone()));
                if column.rank < winner.0 {
                    *winner = (column.rank, column.title.clone());
                }
            }
        }
        for column in self.columns.iter_mut().filter(|column| column.rank > 0) {
            if column.claim().and_then(|claim| winners.get(&claim)).is_some_and(|(_, title)| *title != column.title) {
                column.meaning = Meaning::Unknown;
            }
        }
    }

    /// A name with further columns about it, such as `name_type[fr]`, is read with them.
    fn settle_labels(&mut self) {
        let parts: Vec<(&str, String)> = (self.columns.iter())
            .filter_map(|column| match &column.meaning {
                Meaning::Field { name, index } => Some((name.split_once('_')?.0, index.clone())),
                _ => None,
            })
            .filter(|(family, _)| ["name", "description"].contains(family))
            .take(1000)
            .collect();
        for column in &mut self.columns {
            let Meaning::Label { role: role @ (LabelRole::Name | LabelRole::Description), locale } = &column.meaning
            else {
                continue;
            };
            let name = if *role == LabelRole::Name { "name" } else { "description" };
            let index = locale.as_deref().unwrap_or_default().to_lowercase();
            let is_main_field = self.layout == Layout::Resources && index.is_empty();
            if is_main_field || parts.contains(&(name, index.clone())) {
                column.meaning = Meaning::Field { name, index };
            }
        }
    }

    fn settle_the_rest(&mut self) {
        for (place, column) in self.columns.iter_mut().enumerate() {
            let is_for_reference =
                matches!(&column.meaning, Meaning::Field { name, .. } if REFERENCE_FIELDS.contains(name));
            if self.lists_references {
                if !is_for_reference && column.meaning != Meaning::Ignored {
                    column.meaning = Meaning::Unknown;
                }
            } else if self.layout != Layout::Resources
                && column.meaning == Meaning::Unknown
                && !column.title.is_empty()
                && !crate::read::table::initializer_titles::speaks_of_file(&column.title)
            {
                column.meaning = Meaning::Attribute { key: column.title.clone(), kind: AttrType::Text };
            }
            if let Meaning::Field { name, index } = &column.meaning {
                self.fields.entry(name).or_default().push((index.clone(), place));
            }
        }
    }

    /// `cells` are those that the header was made from. A title merged across a row counts once.
    pub(super) fn likeness(&self, cells: &[Cell]) -> Likeness {
        let own = || self.columns.iter().zip(cells).filter(|(_, cell)| !cell.is_merged_copy).map(|(column, _)| column);
        let recognised = own().filter(|column| column.is_recognised).count();
        let has_code = own().any(|column| column.is_recognised && column.meaning == Meaning::field("id"));
        match (self.layout, has_code, recognised) {
            (Layout::Resources, ..) if self.places("resource_type").is_empty() => Likeness::OwnerAndSource,
            (Layout::Resources | Layout::Initializer, ..) => Likeness::Certain,
            (_, true, 2..) => Likeness::CodeAndMore,
            (_, false, 2..) => Likeness::SeveralTitles,
            (_, true, _) => Likeness::Code,
            (_, false, 1) => Likeness::SomeTitle,
            _ if own().filter(|column| !column.title.is_empty()).count() > 1 => Likeness::SeveralCells,
            _ => Likeness::None,
        }
    }

    fn listed_titles(&self) -> String {
        self.columns.iter().take(30).map(|column| quoted(&column.title)).collect::<Vec<_>>().join(", ")
    }

    /// The option that the table needs before it can be imported, and why.
    pub(super) fn lack(&self, options: &Options) -> Option<(Need, String)> {
        let has = |name| !self.places(name).is_empty() || self.defaults.get(name, "").is_some();
        if let Some(title) = &self.absent_choice {
            let cause = format!("The table has no column {}. It has {}.", quoted(title), self.listed_titles());
            return Some((Need::Columns, cause));
        }
        match self.layout {
            Layout::Resources => None,
            _ if options.into.is_none() => Some((
                Need::Into,
                "The table has no column resource_type, so it is a plain list. Say where its rows go with the option \
                 into, such as /orgs/Ministry/sources/Terms/."
                    .into(),
            )),
            Layout::Initializer if !self.lists_references => None,
            _ if !has("id") && !has("expressions") => Some((
                Need::Columns,
                format!(
                    "No column is known to hold the codes. Say which with the option columns, as in TITLE=id. \
                     The titles are {}.",
                    self.listed_titles()
                ),
            )),
            _ if self.lists_references && !has("expressions") && !has("source") => Some((
                Need::Source,
                "Say which source the codes belong to with the option defaults, as in \
                 source=/orgs/WHO/sources/ICD-10-WHO/."
                    .into(),
            )),
            _ => None,
        }
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let warning = |column: &Column| {
            let title = quoted(&column.title);
            match &column.meaning {
                _ if column.title.is_empty()
                    || crate::read::table::initializer_titles::speaks_of_file(&column.title) =>
                {
                    None
                }
                Meaning::Attribute { key, .. } if key.contains(':') && column.title != *key => Some(format!(
                    "The column {title} is read as text named {}. The types are str, bool, int, float, list and json.",
                    quoted(key)
                )),
                Meaning::Unknown if self.lists_references => {
                    Some(format!("The column {title} is left out, since a reference holds only a concept's address."))
                }
                Meaning::Unknown => Some(format!(
                    "The column {title} is unknown and is left out. The nearest known one is {}.",
                    nearest_field(&column.title)
                )),
                _ => None,
            }
        };
        let mut each = self.columns.iter().filter_map(warning);
        let mut warnings: Vec<String> = each.by_ref().take(MOST_WARNINGS).collect();
        if each.next().is_some() {
            warnings.push(format!("More columns than these {MOST_WARNINGS} are left out."));
        }
        if !self.columns.iter().any(|column| column.is_recognised) {
            warnings.push(format!("The row {} is taken as the header, and is not imported.", self.listed_titles()));
        }
        warnings
    }

    /// The column's meaning, with the language that it gets if it names none.
    pub(super) fn reading_of(&self, column: &Column) -> String {
        match &column.meaning {
            Meaning::Label { role, locale: None } => {
                Meaning::Label { role: *role, locale: Some(self.defaults.locale().into()) }.to_string()
            }
            meaning => meaning.to_string(),
        }
    }

    /// The index and place of each column of a field.
    pub(super) fn places(&self, name: &str) -> &[(String, usize)] {
        self.fields.get(name).map_or(&[], Vec::as_slice)
    }

    /// Those of `places` that have this index.
    pub(super) fn places_of(&self, name: &str, index: &str) -> impl Iterator<Item = &(String, usize)> {
        // Most indexes are empty, and `memcmp` is slow on the dangling pointer of an empty string.
        let has_index = move |own: &str| if index.is_empty() { own.is_empty() } else { own == index };
        self.places(name).iter().filter(move |(own, _)| has_index(own))
    }

    /// Tables that were pasted together repeat their header.
    pub(super) fn is_repeated_in(&self, cells: &[Cell]) -> bool {
        let repeats = |place: usize| {
            let text = cells.get(place).map_or("", |cell| cell.text.trim().trim_start_matches('\u{feff}'));
            self.columns.get(place).map_or("", |column| &column.title) == text
        };
        self.places("resource_type").iter().any(|(_, place)| repeats(*place))
            || (0..cells.len().max(self.columns.len())).all(repeats)
    }
}
