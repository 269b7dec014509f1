//! The values that OpenMRS knows, each list joined by `|`.

pub fn has(list: &str, value: &str) -> bool {
    list.split('|').any(|listed| listed == value)
}

/// The classes of the concepts that define these lists, and so are not checked against them.
pub const LOOKUP_CLASSES: [&str; 6] = ["Concept Class", "Datatype", "DescriptionType", "Locale", "MapType", "NameType"];

pub const CLASSES: &str = "\
    Aggregate Measurement|Anatomy|ConvSet|Diagnosis|Dose Form Group|Drug|Drug form|Finding|Frequency|\
    Health Care Monitoring Topics|Indicator|InteractSet|LabSet|Medical supply|MedSet|Misc|Misc Order|Organism|\
    Pharmacologic Drug Class|Procedure|Program|Question|Radiology/Imaging Procedure|Specimen|State|Symptom|\
    Symptom/Finding|Test|Units of Measure|Workflow";

/// By name, then by HL7 abbreviation.
pub const DATATYPES: &str = "\
    Boolean|Coded|Complex|Date|Datetime|Document|N/A|None|Numeric|Rule|Structured Numeric|Text|Time|\
    BIT|CWE|DT|ED|NM|RP|SN|ST|TM|TS|ZZ";

pub const MAP_TYPES: &str = "\
    Access|After|Associated finding|Associated morphology|Associated procedure|Associated with|Broader Than|\
    BROADER-THAN|Causative agent|Clinical course|Component|CONCEPT-SET|Confers Resistance To|Confers-resistance-to|\
    Direct device|Direct morphology|Direct substance|Due to|Episodicity|Finding context|Finding informer|\
    Finding method|Finding site|Has active ingredient|Has definitional manifestation|Has dose form|Has focus|\
    Has Gene|Has intent|Has interpretation|Has Property|Has specimen|Has-gene|Has-property|Indirect device|\
    Indirect morphology|Interprets|IS A|Is A|Laterality|MAY BE A|May Be A|Measurement method|Method|MOVED FROM|\
    Moved From|MOVED TO|Moved To|Narrower Than|NARROWER-THAN|Occurrence|Part of|Pathological process|Priority|\
    Procedure context|Procedure device|Procedure morphology|Procedure site|Procedure site - Direct|\
    Procedure site - Indirect|Property|Q-AND-A|Recipient category|REPLACED BY|Replaced By|Revision status|\
    Route of administration|Same As|SAME-AS|Scale type|Severity|Specimen procedure|Specimen source identity|\
    Specimen source morphology|Specimen source topography|Specimen substance|Subject of information|\
    Subject relationship context|Surgical approach|Temporal context|Time aspect|Using access device|Using device|\
    Using energy|Using substance|WAS A|Was A";

/// What a form should offer, by the id of the source in which OCL keeps it. Each value comes in one spelling.
pub fn standard_values(source: &str) -> Option<Vec<&'static str>> {
    let mut values: Vec<&str> = match source {
        "Classes" => CLASSES.split('|').collect(),
        "Datatypes" => DATATYPES.split('|').take_while(|name| *name != "BIT").collect(),
        "NameTypes" => vec!["Fully Specified", "Index Term", "None", "Short"],
        "DescriptionTypes" => vec!["Definition", "None"],
        "MapTypes" => MAP_TYPES.split('|').collect(),
        _ => return None,
    };
    values.sort_by_key(|value| (value.to_lowercase().replace('-', " "), *value));
    values.dedup_by(|one, other| crate::input::same_word(one, other));
    Some(values)
}
