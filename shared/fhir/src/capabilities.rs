//! The CapabilityStatement.

use serde_json::{Value, json};
use termvault_http::{Call, NoParams, VERSION};
use termvault_model::{Result, Time};

use crate::{
    resource::{Resource, Type},
    search,
};

pub(super) async fn read(call: Call, _: NoParams) -> Result<Resource> {
    Ok(Resource(statement(&call)))
}

fn statement(call: &Call) -> Value {
    let resource = |kind: Type| {
        let operation = |name: &&str| json!({"name": name, "definition": format!("http://hl7.org/fhir/OperationDefinition/{}-{name}", kind.name())});
        json!({
            "type": kind.name(),
            "interaction": [{"code": "read"}, {"code": "search-type"}],
            "searchParam": search::parameters(kind).map(|(name, kind)| json!({"name": name, "type": kind})).collect::<Value>(),
            "operation": kind.operations().iter().map(operation).collect::<Value>(),
        })
    };
    json!({
        "resourceType": "CapabilityStatement",
        "status": "active",
        "date": Time::now().to_string(),
        "kind": "instance",
        "instantiates": ["http://hl7.org/fhir/CapabilityStatement/terminology-server"],
        "software": {"name": "Termvault", "version": VERSION},
        "implementation": {"description": "Termvault's terminology service", "url": format!("{}/fhir", call.base_url())},
        "fhirVersion": "4.0.1",
        "format": ["json"],
        "rest": [{"mode": "server", "resource": Type::ALL.map(resource)}],
    })
}
