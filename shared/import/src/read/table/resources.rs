//! The import lines that one row means.

use serde_json::{Value, json};
use termvault_model::{
    LabelKind, OwnerKind, RepoKind,
    details::{DetailFields, Shape},
    input::{Object, parse_json, quoted},
    owner,
    partial::DEFAULT_CLASS,
    repo::{self, AutoField},
};

use super::{
    Layout, Meaning, TableRow,
    cells::holds,
    initializer, languages,
    line_builder::{Filled, LineBuilder},
    lists, mappings, values,
};
use crate::{
    line::{PARTIAL, TYPES, parse_owner_kind, type_named},
    read::lines::BadLine,
};

pub(super) fn lines(row: &TableRow) -> Result<Vec<Object>, BadLine> {
    convert(row).map_err(|message| {
        let named = row.peek_field("resource_type", "").map(|text| type_named(text).unwrap_or(text));
        let kind = named.or(implied_kind(row)).map(String::from);
        BadLine { message, kind, id: row.peek_field("id", "").map(String::from) }
    })
}

/// What the rows of a table without `resource_type` are.
fn implied_kind(row: &TableRow) -> Option<&'static str> {
    let header = row.header;
    let lists_references = header.lists_references || !header.places("expressions").is_empty();
    header.places("resource_type").is_empty().then_some(if lists_references { "Reference" } else { "Concept" })
}

/// If the title `resource_type` is mistyped, a source's row must not become a concept.
fn refuse_other_kind(row: &TableRow) -> Filled {
    let unknown = row.meanings().filter(|(_, meaning)| **meaning == Meaning::Unknown);
    for (place, _) in unknown.filter(|_| row.header.layout == Layout::Resources) {
        if let Some(kind) = row.peek(place).and_then(type_named).filter(|kind| Some(*kind) != implied_kind(row)) {
            return Err(
                row.fault(place, &format!("It says {kind}. If that is the row's type, title it resource_type."))
            );
        }
    }
    Ok(())
}

/// The column `json` has the last word. If it drops what another cell says, that is reported.
fn lay_json_over(row: &TableRow, line: &mut Object, json: Object) {
    for (field, value) in json {
        if let Some(from_cells) = line.get(&field).filter(|from_cells| **from_cells != value) {
            let dropped = row.filled().filter(|(_, text)| holds(from_cells, text) && !holds(&value, text));
            for (place, text) in dropped.filter(|(place, _)| row.feeds(*place, &field)) {
                let headline = format!("The column json overrides the column {}", quoted(&row.title(place)));
                row.remark(headline, quoted(text));
            }
        }
        line.insert(field, value);
    }
}

fn convert(row: &TableRow) -> Result<Vec<Object>, String> {
    // Spelled out, a line shows the defaults that a new resource would get. Otherwise an update leaves those fields alone.
    let spell_out = row.table.spell_out_defaults;
    row.check_width()?;
    row.check_values()?;
    let unknown = |text| {
        format!(
            "Expected one of {}, not {}.",
            TYPES.into_iter().filter(|name| !name.ends_with(" Copy")).collect::<Vec<_>>().join(", "),
            quoted(text)
        )
    };
    let kind = row.read("resource_type", "", |text| type_named(text).ok_or_else(|| unknown(text)))?;
    if kind.is_none() {
        refuse_other_kind(row)?;
    }
    let kind = kind.or(implied_kind(row)).ok_or("Column resource_type: It is empty.")?;
    let object = |text: &str| match parse_json(text.as_bytes()) {
        Ok(Value::Object(fields)) => Ok(fields),
        _ => Err("Expected a JSON object.".to_owned()),
    };
    let json = row.read("json", "", object)?.unwrap_or_default();
    // An export writes a line that no columns can hold as JSON alone.
    if json.contains_key("type") && row.filled().count() == 2 {
        return Ok(vec![json]);
    }
    let mut main = LineBuilder::new(row, kind.trim_start_matches("External "));
    main.texts(if row.header.lists_references { "__action" } else { "id __action" })?;
    if kind != "Organization" {
        main.owner()?;
    }
    let mut others = Vec::new();
    match kind {
        "Organization" => main.organization(spell_out)?,
        "Source" => main.repo(RepoKind::Source, spell_out)?,
        "Collection" => main.repo(RepoKind::Collection, spell_out)?,
        "Concept" | "Concept Copy" => {
            main.concept(spell_out)?;
            others = mappings::of_concept(&main)?;
            others.extend(lists::links(&main)?);
        }
        "Mapping" | "Mapping Copy" | "External Mapping" => mappings::standalone(&mut main, kind == "External Mapping")?,
        "Reference" => main.reference()?,
        _ => main.version(if kind == "Source Version" { "source" } else { "collection" })?,
    }
    let extras = row.extras()?;
    main.set("extras", (!extras.is_empty()).then_some(extras));
    lay_json_over(row, &mut main.line, json);
    Ok([main.line].into_iter().chain(others).collect())
}

impl<'a> LineBuilder<'a> {
    fn defaults(&mut self, defaults: Value) {
        for (field, value) in defaults.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null()) {
            self.line.entry(field).or_insert_with(|| value.clone());
        }
    }

    fn owner(&mut self) -> Filled {
        let id = self.row.text("owner_id", "")?;
        let kind = self.row.read("owner_type", "", parse_owner_kind)?;
        self.set("owner", id);
        self.set("owner_type", id.map(|_| kind.unwrap_or(OwnerKind::Organization).name()));
        Ok(())
    }

    fn details(&mut self, tables: [&DetailFields; 2]) -> Filled {
        for (field, shape) in tables.into_iter().flatten() {
            let value = match shape {
                Shape::Text | Shape::TextOr(_) => self.row.text(field, "")?.map(Value::from),
                Shape::Flag => self.row.read(field, "", values::flag)?,
                Shape::Time => self.row.read_given(field, "", |given| self.row.habits.date(given))?,
                Shape::Json(_) => match self.row.text(field, "")?.map(values::json) {
                    Some(value) if !value.as_str().is_some_and(|text| text.starts_with('[')) => Some(value),
                    _ => Some(self.row.list(field)?).filter(|items| !items.is_empty()).map(Value::Array),
                },
            };
            self.set(field, value);
        }
        Ok(())
    }

    fn organization(&mut self, spell_out: bool) -> Filled {
        self.texts("name public_access")?;
        self.defaults(json!({"public_access": spell_out.then_some("View")}));
        self.details(owner::detail_tables(OwnerKind::Organization))
    }

    fn repo(&mut self, kind: RepoKind, spell_out: bool) -> Filled {
        self.texts("short_code name full_name public_access default_locale custom_validation_schema")?;
        let locales = self.row.list("supported_locales")?;
        let locales: Vec<&str> = locales.iter().filter_map(Value::as_str).flat_map(|text| text.split(';')).collect();
        self.set("supported_locales", (!locales.is_empty()).then(|| locales.join(",")));
        if kind == RepoKind::Source {
            self.texts("hierarchy_root_url")?;
            let names = AutoField::ALL.into_iter().flat_map(|field| [Some(field.name().into()), field.start_name()]);
            names.flatten().try_for_each(|name: String| self.texts(&name))?;
        }
        if spell_out {
            let id = self.get("id");
            let name = self.get("name");
            let locale = self.get("default_locale").unwrap_or("en");
            self.defaults(json!({"short_code": id, "full_name": name, "public_access": "View", "default_locale": locale, "supported_locales": locale}));
        }
        self.details(repo::detail_tables(kind))
    }

    fn concept(&mut self, spell_out: bool) -> Filled {
        self.texts("source external_id concept_class datatype retire_reason update_comment")?;
        self.flags("retired")?;
        self.defaults(json!({"datatype": spell_out.then_some("None")}));
        for kind in LabelKind::BOTH {
            let labels = self.row.indexes(|name| name == kind.field()).into_iter().map(|index| self.label(kind, index));
            let mut labels = labels.collect::<Result<Vec<_>, _>>()?;
            lists::add_labels(self.row, kind, &mut labels)?;
            self.set(kind.plural(), (!labels.is_empty()).then_some(labels));
        }
        let is_partial = match self.row.header.layout {
            Layout::Resources => false,
            Layout::List => true,
            Layout::Initializer => initializer::identify(self)?,
        };
        if self.row.header.layout != Layout::Resources && self.get("id").is_none() {
            let place = self.row.header.places("id").first().map_or(0, |(_, place)| *place);
            return Err(self.row.fault(place, "It is empty, and each row needs a code."));
        }
        if is_partial {
            self.set(PARTIAL, Some(true));
            self.defaults(json!({"concept_class": spell_out.then_some(DEFAULT_CLASS)}));
        }
        let url = |parent: Value| match parent.as_str().map(|text| text.trim_matches('\'')) {
            Some(code) if !code.starts_with('/') => {
                let url = mappings::own_concept(self, code)?;
                self.row.count_made(url.len()).map(|()| Value::from(url))
            }
            text => Ok(text.into()),
        };
        let mut parents = lists::parents(self.row)?;
        if parents.is_empty() || !self.row.header.places("parent_concept_urls").is_empty() {
            parents.extend(self.row.list("parent_concept_urls")?);
        }
        let parents = parents.into_iter().map(url).collect::<Result<Vec<_>, _>>()?;
        self.set("parent_concept_urls", (!parents.is_empty()).then_some(parents));
        Ok(())
    }

    /// The locale that a label's own column gives, or else its index, or else the default.
    fn locale(&self, kind: LabelKind, index: &str) -> Result<String, String> {
        let column = format!("{}_locale", kind.field());
        if let Some(text) = self.row.text(&column, index)? {
            let is_name = self.row.header.layout != Layout::Resources && text.len() > 3;
            return Ok(languages::of_code_or_name(text).filter(|_| is_name).unwrap_or(text.into()));
        }
        let Some(locale) = languages::of_code(index) else { return Ok(self.row.header.defaults.locale().into()) };
        if self.row.header.layout == Layout::Resources {
            let headline = format!("{}[{index}] has no {column}[{index}], and is read as {locale}", kind.field());
            self.row.remark(headline, quoted(self.row.peek_field(kind.field(), index).unwrap_or_default()));
        }
        Ok(locale)
    }

    fn label(&self, kind: LabelKind, index: &str) -> Result<Object, String> {
        let column = |part: &str| format!("{}_{part}", kind.field());
        let is_main = kind == LabelKind::Name && index.is_empty();
        let mut label = Self { row: self.row, line: Object::new() };
        label.set(kind.field(), self.row.text(kind.field(), index)?);
        label.set("locale", Some(self.locale(kind, index)?));
        label.set(
            "locale_preferred",
            self.row.read(&column("locale_preferred"), index, values::flag)?.or(is_main.then_some(true.into())),
        );
        label.set(kind.type_field(), self.row.text(&column("type"), index)?.or(is_main.then_some("Fully Specified")));
        label.set("external_id", self.row.text(&column("external_id"), index)?);
        self.row.counted(label.line)
    }

    fn reference(&mut self) -> Filled {
        self.texts("collection collection_url __cascade")?;
        self.flags("include")?;
        let mut expressions = self.row.list("expressions")?;
        if self.row.header.lists_references && expressions.is_empty() {
            expressions.push(lists::expression(self.row)?.into());
        }
        self.set("data", Some(json!({"expressions": expressions})));
        Ok(())
    }

    fn version(&mut self, repo: &str) -> Filled {
        self.texts(repo)?;
        self.texts("description external_id canonical_url")?;
        self.set("revision_date", self.row.read_given("revision_date", "", |given| self.row.habits.date(given))?);
        self.flags("released retired")
    }
}
