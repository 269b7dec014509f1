"""A stack of the first release is updated in place, and then gains the REST API. The tests run in order."""

import json
import subprocess

import pytest
from stacks import BUILT, admin_of, deploy, outputs_of

import stack_template
from support import EXAMPLE, ROOT, TERMS, concept

FIRST_RELEASE = "1022630"
PREGNANT = f"{TERMS}concepts/Pregnant/"
ASKED = f"{TERMS}concepts/Pregnant%3F/"


def first_template():
    """The first release's template, with today's functions."""
    shown = subprocess.run(
        ["git", "show", f"{FIRST_RELEASE}:template.yaml"], cwd=ROOT, capture_output=True, check=False
    )
    if shown.returncode:
        pytest.skip(f"this clone lacks the commit {FIRST_RELEASE}")
    template, built = stack_template.parse(shown.stdout.decode()), stack_template.parse(BUILT.read_text())
    for binary, function in stack_template.functions(template).items():
        function["Properties"]["CodeUri"] = stack_template.functions(built)[binary]["Properties"]["CodeUri"]
    path = BUILT.with_name("first.yaml")
    path.write_text(json.dumps(template))
    return path


@pytest.fixture(scope="module")
def old():
    api = deploy("old", template=first_template())
    api.load(EXAMPLE)
    for code in ["Pregnant", "Pregnant?"]:
        api.post(f"{TERMS}concepts/", concept(code, code))
    return api


def test_an_update_keeps_the_url_the_storage_and_the_data(old):
    path = f"{TERMS}concepts/?verbose=true&limit=1000"
    before = outputs_of("old"), old.get(path), old.export(f"{TERMS}v1.0/")
    deploy("old", "WorkerConcurrency=3", "ApiMemory=2048")
    assert (outputs_of("old"), old.get(path), old.export(f"{TERMS}v1.0/")) == before
    assert old.load(ROOT / "examples/drugs.csv").keys() == {"created"}


def test_the_http_api_refuses_a_path_that_it_has_cut(old):
    assert "FrontDoor=rest" in old.send("DELETE", ASKED, 400).text
    assert old.send("GET", ASKED, headers={"X-Termvault-Path": ASKED}).json()["id"] == "Pregnant?"
    assert not old.get(PREGNANT)["retired"]


def test_the_rest_api_reaches_every_id_and_the_old_url_goes_on(old):
    # The emulator sees no change in a condition alone.
    deploy("old", "FrontDoor=rest", "WorkerConcurrency=4")
    rest = admin_of("old")
    assert rest.url != old.url
    rest.send("DELETE", ASKED, 204)
    assert [rest.get(ASKED)["retired"], rest.get(PREGNANT)["retired"], old.get(PREGNANT)["retired"]] == [
        True,
        False,
        False,
    ]
    assert rest.post(f"{TERMS}concepts/", concept("a/b#c", "Odd"))["url"] == f"{TERMS}concepts/a%2Fb%23c/"
    assert rest.get(f"{TERMS}concepts/a%2Fb%23c/")["id"] == "a/b#c"
    assert rest.export(f"{TERMS}v1.0/") == old.export(f"{TERMS}v1.0/")
