"""The OpenAPI document is valid, and a client that is generated from it does real work."""

import importlib
import io
import json
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

import pytest
from openapi_spec_validator import validate

from support import TOKEN


@pytest.fixture(scope="module")
def document(clinic):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{clinic.url}/openapi.json") as reply:
        return json.load(reply)


@pytest.fixture(scope="module")
def generated(document, tmp_path_factory):
    """Imports a module of the generated package."""
    folder = tmp_path_factory.mktemp("client")
    (folder / "openapi.json").write_text(json.dumps(document))
    (folder / "config.json").write_text(json.dumps({"post_hooks": []}))
    command = [Path(sys.executable).with_name("openapi-python-client"), "generate", "--meta", "none"]
    command += ["--path", "openapi.json", "--config", "config.json", "--output-path", "termvault_client"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    assert "will not be generated" not in run.stderr + run.stdout, run.stderr + run.stdout
    sys.path.insert(0, str(folder))
    yield lambda name: importlib.import_module(f"termvault_client.{name}")
    sys.path.remove(str(folder))


@pytest.fixture
def client(generated, clinic):
    return generated("client").AuthenticatedClient(clinic.url, TOKEN, httpx_args={"trust_env": False})


def test_the_document_is_valid(document):
    validate(document)


def test_a_generated_client_creates_a_concept_and_finds_it(generated, client):
    models = generated("models")
    names = [models.NamePatch(name="Whooping cough", locale="en", name_type="Fully Specified")]
    body = models.ConceptPatch(id="W1", concept_class="Diagnosis", datatype="N/A", names=names)
    created = generated("api.concepts.post_org_source_concepts").sync("Clinic", "Terms", client=client, body=body)
    assert created.names[0].name == "Whooping cough"

    search = generated("api.concepts.get_org_source_concepts")
    found = search.sync("Clinic", "Terms", client=client, q="whoop", concept_class="Diagnosis")
    assert [(concept.id, concept.display_name) for concept in found] == [("W1", "Whooping cough")]


def test_a_generated_client_imports_a_file(generated, client):
    file = generated("types").File(io.BytesIO(b"Code,Name\nM1,Mumps\n"))
    submit = generated("api.imports.post_importers_bulk_import")
    task = submit.sync(client=client, body=file, into="/orgs/Clinic/sources/Listed/", create=True)
    while task.finished_at is None:
        time.sleep(0.05)
        task = generated("api.imports.get_task").sync(task.id, client=client)
    assert (task.state.value, task.report.failed) == ("SUCCESS", 0)

    concept = generated("api.concepts.get_org_source_concept").sync("Clinic", "Listed", "M1", client=client)
    assert concept.display_name == "Mumps"
