//! A concept's names and descriptions, which differ only in what their fields are called.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Result, Text,
    input::{Fields, Nullable, Object, assign, require_all, same_word},
    repo::AutoField,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LabelKind {
    Name,
    Description,
}

impl LabelKind {
    pub const BOTH: [Self; 2] = [Self::Name, Self::Description];

    fn pick<T>(self, name: T, description: T) -> T {
        if self == Self::Name { name } else { description }
    }

    /// The field of the text.
    pub fn field(self) -> &'static str {
        self.pick("name", "description")
    }

    /// The concept's field, and the path segment.
    pub fn plural(self) -> &'static str {
        self.pick("names", "descriptions")
    }

    pub fn type_field(self) -> &'static str {
        self.pick("name_type", "description_type")
    }

    /// The value of `type` in replies.
    pub fn resource_type(self) -> &'static str {
        self.pick("ConceptName", "ConceptDescription")
    }

    pub fn auto_field(self) -> AutoField {
        self.pick(AutoField::NameExternalId, AutoField::DescriptionExternalId)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Label {
    /// Unique within the concept and kept across its revisions: the `uuid` in replies.
    pub id: u32,
    pub text: Text,
    pub locale: Text,
    pub preferred: bool,
    /// `name_type` or `description_type`.
    pub kind: Option<Text>,
    pub external_id: Option<Text>,
    pub retired: bool,
    pub retire_reason: Option<Text>,
}

#[derive(Clone, Debug, Default, JsonSchema)]
pub struct LabelPatch {
    /// The `uuid` of the entry that this one replaces, when a whole list is sent back.
    #[schemars(rename = "uuid", with = "Option<String>")]
    pub id: Option<u32>,
    #[schemars(with = "Option<String>")]
    pub text: Option<Text>,
    #[schemars(with = "Option<String>")]
    pub locale: Option<Text>,
    #[schemars(rename = "locale_preferred")]
    pub preferred: Option<bool>,
    #[schemars(with = "Option<String>")]
    pub kind: Nullable<Text>,
    #[schemars(with = "Option<String>")]
    pub external_id: Nullable<Text>,
    pub retired: Option<bool>,
    #[schemars(with = "Option<String>")]
    pub retire_reason: Nullable<Text>,
}

impl LabelPatch {
    pub fn read(kind: LabelKind, object: &Object) -> Result<Self> {
        let mut fields = Fields::new(object);
        // Files also give the name's type as `type`, where replies say `ConceptName`.
        let as_type = fields.text("type").filter(|text| text != kind.resource_type());
        let patch = Self {
            id: fields.raw("uuid").and_then(|value| crate::input::number_of(value, "").ok()),
            text: fields.filled(kind.field()),
            locale: fields.filled("locale"),
            preferred: fields.flag("locale_preferred"),
            kind: fields.nullable_text(kind.type_field()).or(as_type.map(Some)),
            external_id: fields.nullable_text("external_id"),
            retired: fields.flag("retired"),
            retire_reason: fields.nullable_text("retire_reason"),
        };
        fields.finish(patch)
    }

    /// Reads a patch that must make a whole entry.
    pub fn read_whole(kind: LabelKind, object: &Object) -> Result<Self> {
        let patch = Self::read(kind, object)?;
        require_all(&[(kind.field(), patch.text.is_some()), ("locale", patch.locale.is_some())])?;
        Ok(patch)
    }
}

impl Label {
    pub fn new(id: u32, patch: &LabelPatch) -> Self {
        let mut label = Self { id, ..Self::default() };
        label.apply(patch);
        label
    }

    pub fn apply(&mut self, patch: &LabelPatch) {
        assign(&mut self.text, &patch.text);
        assign(&mut self.locale, &patch.locale);
        assign(&mut self.preferred, &patch.preferred);
        assign(&mut self.kind, &patch.kind);
        assign(&mut self.external_id, &patch.external_id);
        assign(&mut self.retired, &patch.retired);
        assign(&mut self.retire_reason, &patch.retire_reason);
    }

    fn is(&self, kind: &str) -> bool {
        self.kind.as_deref().is_some_and(|own| same_word(own, kind))
    }

    pub fn is_fully_specified(&self) -> bool {
        self.is("Fully Specified")
    }

    pub fn is_short(&self) -> bool {
        self.is("Short")
    }

    pub fn is_index_term(&self) -> bool {
        self.is("Index Term")
    }
}
