"""Recordings of OCL's server, and the files that its users import."""

import csv
import io
import json
import os
import random
import re
import string
import subprocess
import sys

import pytest
from ocldev.oclcsvtojsonconverter import OclStandardCsvToJsonConverter

from support import MATERIAL, Server, assert_conforms, needs_material, termvault, unzipped

pytestmark = needs_material
DATA = MATERIAL / "data"
ICD = "/orgs/WHO/sources/ICD-10-WHO/"
MADE_BY_THE_SERVER = {
    "uuid",
    "version",
    "version_url",
    "previous_version_url",
    "versioned_object_id",
    "is_latest_version",
}


def rows_of(name):
    with open(DATA / name, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def comparable(value):
    if isinstance(value, list):
        return sorted(map(comparable, value), key=lambda item: json.dumps(item, sort_keys=True))
    if not isinstance(value, dict):
        return value
    kept = (key for key in value if key not in MADE_BY_THE_SERVER and not key.endswith(("_on", "_at", "_by")))
    return {key: value[key] if key == "extras" else comparable(value[key]) for key in kept}


def cut_to(model, value):
    """Without the fields that the model does not have."""
    if isinstance(model, list) and len(model) == len(value):
        return comparable([cut_to(model[0], item) for item in value])
    is_record = isinstance(model, dict) and "type" in model
    return {field: cut_to(model[field], value.get(field)) for field in model} if is_record else value


def content(export):
    return {(kind, item["id"]): comparable(item) for kind in ("concepts", "mappings") for item in export[kind]}


@pytest.fixture(scope="module")
def icd(tmp_path_factory):
    with Server("--data", tmp_path_factory.mktemp("data")) as server:
        server.source("WHO", "ICD-10-WHO")
        assert server.load(DATA / "icd-10.csv") == {"created": 12_587}
        server.post(f"{ICD}versions/", {"id": "v1"})
        yield server


def test_the_recorded_scenarios_replay(server):
    assert_conforms(server)


# Each with the one field that differs, and why ours is kept.
DEPARTURES = {
    # A reference to a whole source brings its mappings too, so its expression does not end in concepts/.
    "differences_writes 13": "[0].expression",
    # OCL drops the version in a to_source_url of the form URL|2. Here it is stored, and so is part of the checksum.
    "differences_writes 19": ".checksums.standard",
    # Without return_map_types a cascade brings every mapping, as $cascade does. Stored references rely on that.
    "references_advanced 26": "has 2 items",
    # The transform extensional pins nothing, so the reference names no version.
    "references_advanced 57": ".version is None",
    # A CodeSystem also defines the property parent, which its concepts use.
    "source_properties 15": ".property has 10 items",
}


def test_the_recordings_of_references_expansions_and_the_web_client_replay(server):
    files = sorted(file for file in (MATERIAL / "conformance/more").glob("*.json") if file.stem != "fhir_writes")
    command = [sys.executable, MATERIAL / "conformance/replay", server.url, server.token, *files]
    output = subprocess.run(command, check=False, capture_output=True, text=True).stdout
    *failures, total = re.split(r"\n(?=\S)", output.strip())
    assert re.fullmatch(rf"\d{{3}} passed, {len(DEPARTURES)} failed", total), output
    for failure in failures:
        step, *differences = failure.splitlines()
        assert all(DEPARTURES[step.split(":")[0]] in difference for difference in differences), failure


@pytest.mark.parametrize("is_reversed", [False, True])
def test_every_real_export_arrives_whole(server, is_reversed):
    files = sorted((DATA / "exports").glob("*.zip"), reverse=is_reversed)
    command = [sys.executable, MATERIAL / "conformance/move-in", server.url, server.token, *files]
    checked = subprocess.run(command, check=False, capture_output=True, text=True)
    assert checked.stdout == f"{len(files)} passed, 0 failed\n", checked.stdout + checked.stderr
    for file in files:
        export = unzipped(file.read_bytes())
        if export["type"] == "Collection Version":
            assert server.count(f"{export['version_url']}references/") == len(export["references"])
            assert server.count(f"{export['url']}concepts/", includeRetired="true") >= len(export["concepts"])
    assert server.count("/orgs/openmrs/collections/DiagnosesStarterKit/concepts/", q="malaria") > 0


@pytest.mark.parametrize("name", ["demo-source.jsonl", "ciel-map-sources.jsonl", "pepfar-datim-moh-fy19.jsonl"])
def test_a_file_imports_whole_and_a_second_run_adds_nothing(server, name):
    def state():
        lists = ["/orgs/", "/sources/", "/concepts/", "/mappings/"]
        return [server.get(path, limit=1000, includeRetired="true", verbose="true") for path in lists]

    assert server.load(DATA / name).keys() <= {"created", "updated", "unchanged"}
    first = state()
    expected = {"demo": [1, 1, 23, 22], "ciel": [19, 39, 0, 0], "pepf": [1, 1, 178, 222]}[name[:4]]
    assert [len(items) for items in first] == expected
    assert server.load(DATA / name).keys() == {"unchanged"}
    assert state() == first


def test_burundi_follows_pepfar_and_can_be_imported_again(server):
    def state():
        collections = server.get("/collections/", limit=1000)
        return {
            repo["url"]: [server.count(f"{repo['url']}latest/{kind}/") for kind in ("concepts", "mappings")]
            for repo in collections
        }

    server.load(DATA / "pepfar-datim-moh-fy19.jsonl")
    assert list(state().values()) == [[177, 222]]
    first = server.load(DATA / "burundi-fy19-baseline.jsonl")
    assert first.pop("not_found") == 1 and first.keys() == {"created"}
    before = state()
    assert server.load(DATA / "burundi-fy19-baseline.jsonl") == {"deleted": 1, **first}
    assert len(before) == 118 and state() == before


def test_the_msf_files_import(server):
    server.source("MSFOCP", "Implementationtest")
    cases = server.source("MSFOCP", "OCL-CSV-Import-Test")
    # One id is there three times.
    assert server.load(DATA / "msf-concepts.csv") == {"created": 29, "updated": 2}
    assert server.load(DATA / "source-import-cases.csv") == {"created": 64}
    assert {name["locale"] for name in server.get(f"{cases}concepts/OCLCSV61/names/")} == {
        "en",
        "fr",
        "spa",
        "ara",
        "hat",
    }


def test_icd_10_is_unchanged_by_a_second_run_and_the_same_when_reversed(icd, server):
    assert icd.load(DATA / "icd-10.csv") == {"unchanged": 12_587}
    assert [root["id"] for root in icd.get(f"{ICD}concepts/", onlyParentLess="true")] == ["ICD-10"]
    rows, text = rows_of("icd-10.csv"), io.StringIO()
    writer = csv.DictWriter(text, rows[0])
    writer.writeheader()
    writer.writerows(reversed(rows))
    server.source("WHO", "ICD-10-WHO")
    assert server.load(text.getvalue().encode()) == {"created": 12_587}
    server.post(f"{ICD}versions/", {"id": "v1"})
    assert content(server.export(f"{ICD}v1/")) == content(icd.export(f"{ICD}v1/"))


def test_icd_10_is_found_by_code_by_name_and_with_a_typo(icd):
    chance = random.Random(1)

    def with_typo(name):
        at = chance.choice([at for at, letter in enumerate(name) if letter.isalpha()])
        before, letter, after = name[:at], chance.choice(string.ascii_lowercase), name[at + 1 :]
        typos = [after, letter + after, letter + name[at:], after[:1] + name[at] + after[1:]]
        return before + chance.choice(typos)

    def share(query, top):
        def is_found(row):
            found = icd.get(f"{ICD}concepts/", q=query(row), limit=top)
            return row["name"].strip().lower() in [concept["display_name"].lower() for concept in found]

        return sum(map(is_found, rows)) / len(rows)

    rows = rows_of("icd-10.csv")[:: 1 if os.environ.get("TERMVAULT_LONG") else 10]
    shares = [share(lambda row: row["id"], 1), share(lambda row: row["name"], 1)]
    shares.append(share(lambda row: with_typo(row["name"]), 5))
    print(f"Of {len(rows)} concepts, by code, by name, with a typo:", *(f"{share:.2%}" for share in shares))
    assert min(shares[:2]) >= 0.995 and shares[2] >= 0.9


def test_an_export_of_ocl_comes_out_as_it_went_in(server):
    theirs = unzipped((DATA / "demo-source-export.zip").read_bytes())
    assert server.load(DATA / "demo-source-export.zip").keys() == {"created"}
    ours = content(server.export(theirs["version_url"]))
    assert ours.keys() == content(theirs).keys()
    for key, item in content(theirs).items():
        # This export is older than OCL's present checksums, which the scenarios hold. It also has null for no extras.
        item["extras"] = item["extras"] or {}
        if "standard" not in (item.get("checksums") or {}):
            item.pop("checksums", None)
        assert cut_to(item, ours[key]) == item


@pytest.mark.parametrize("ending", ["zip", "jsonl", "csv"])
@pytest.mark.parametrize("dictionary", ["pepfar", "icd"])
def test_export_import_and_export_again_is_stable(icd, server, tmp_path, dictionary, ending):
    icd.load(DATA / "pepfar-datim-moh-fy19.jsonl")
    source = ICD if dictionary == "icd" else icd.get("/orgs/PEPFAR/sources/")[0]["url"]
    version, file = icd.get(f"{source}versions/")[0]["version_url"], tmp_path / f"export.{ending}"
    assert icd.command("export", version, "-o", file).returncode == 0
    assert server.load(file).keys() == {"created"}
    assert content(server.export(version)) == content(icd.export(version))


@pytest.mark.parametrize("name", ["icd-10.csv", "msf-concepts.csv"])
def test_a_clean_csv_means_what_it_means_to_ocldev(name):
    def plain(value):
        """Without the spaces around cells, which ocldev keeps, and without what says nothing."""
        if isinstance(value, dict):
            return {key: plain(item) for key, item in value.items() if plain(item) not in (None, "", [], {})}
        if isinstance(value, list):
            return [plain(item) for item in value]
        return value.strip() if isinstance(value, str) else value

    theirs = OclStandardCsvToJsonConverter(input_list=rows_of(name), allow_special_characters=True).process()
    ours = [json.loads(line) for line in termvault("convert", DATA / name).stdout.splitlines()]
    assert comparable(plain(ours)) == comparable(plain(list(theirs)))
