"""A running server, and a small client for it."""

import io
import json
import os
import re
import subprocess
import sys
import time
import uuid
import zipfile
from pathlib import Path

import pytest
import requests

ROOT = Path(__file__).resolve().parents[2]
BINARY = os.environ.get("TERMVAULT_BIN", ROOT / "target/release/termvault")
TOKEN = "test-admin-token"
EXAMPLE = ROOT / "examples/clinic.jsonl"
TERMS = "/orgs/Clinic/sources/Terms/"

# Recordings of OCL's server and real import files, which are not ours to publish.
MATERIAL = Path(os.environ.get("TERMVAULT_MATERIAL", ROOT.parent / "shared"))
needs_material = pytest.mark.skipif(not (MATERIAL / "conformance").is_dir(), reason=f"{MATERIAL} is not there")


def termvault(*arguments, **options):
    return subprocess.run([BINARY, *map(str, arguments)], check=False, capture_output=True, text=True, **options)


def wait_until(ask, seconds=240):
    deadline = time.monotonic() + seconds
    while not (answer := ask()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return answer


def jsonl(lines):
    return "".join(json.dumps(line) + "\n" for line in lines).encode()


def concept(code, name="Term", **more):
    names = [{"name": name, "locale": "en", "name_type": "Fully Specified"}]
    return {"id": str(code), "concept_class": "Diagnosis", "datatype": "N/A", "names": names, **more}


def concept_line(source, code, **more):
    return {"type": "Concept", "source_url": source, **concept(code, **more)}


class Api:
    def __init__(self, url, token=TOKEN):
        assert re.match(r"http://(127\.0\.0\.1|localhost):", url), "tests run against loopback only"
        self.url, self.token, self.http = url, token, requests.Session()
        self.http.trust_env = False
        self.http.headers["Authorization"] = f"Token {token}"

    def send(self, method, path, status=None, **options):
        reply = self.http.request(method, self.url + path, timeout=120, **options)
        assert reply.status_code == status if status else reply.ok, f"{path}: {reply.status_code} {reply.text:.500}"
        return reply

    def get(self, path, **query):
        return self.send("GET", path, params=query).json()

    def post(self, path, body):
        return self.send("POST", path, json=body).json()

    def count(self, path, **query):
        return int(self.send("GET", path, params=query).headers["num_found"])

    def source(self, org=None, name="Terms"):
        org = org or f"Org{uuid.uuid4().hex[:8]}"
        self.http.post(f"{self.url}/orgs/", json={"id": org, "name": org})
        return self.post(f"/orgs/{org}/sources/", {"id": name, "name": name})["url"]

    def submit(self, file, queue=""):
        return self.send("POST", f"/importers/bulk-import/{queue}", data=file).json()["task"]

    def finished(self, task):
        return wait_until(lambda: (found := self.get(f"/tasks/{task}/"))["finished_at"] and found)

    def load(self, file):
        """Imports a file or its bytes, and returns how many lines had each outcome."""
        task = self.finished(self.submit(file.read_bytes() if isinstance(file, Path) else file))
        assert task["state"] == "SUCCESS", task
        outcomes = "created updated unchanged deleted exists skipped invalid failed permission_denied not_found"
        return {name: task["report"][name] for name in outcomes.split() if task["report"][name]}

    def export(self, version):
        reply = wait_until(lambda: (found := self.send("GET", f"{version}export/")).status_code != 208 and found)
        return unzipped(reply.content)

    def command(self, *arguments):
        return termvault(*arguments, "--url", self.url, "--token", self.token)


def unzipped(content):
    return json.loads(zipfile.ZipFile(io.BytesIO(content)).read("export.json"))


class Server(Api):
    """`termvault serve`, on a folder or on the AWS services that the environment names."""

    def __init__(self, *arguments):
        environment = {**os.environ, "TERMVAULT_ADMIN_TOKEN": TOKEN, "AWS_EC2_METADATA_DISABLED": "true"}
        command = [BINARY, "serve", "--port", "0", *map(str, arguments)]
        self.process = subprocess.Popen(command, env={**environment, "RUST_LOG": "warn"}, stdout=subprocess.PIPE)
        ready = (re.search(rb"ready at (\S+)/$", line) for line in self.process.stdout)
        super().__init__(next(filter(None, ready))[1].decode())

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def kill(self):
        self.process.kill()
        self.process.wait()


def assert_conforms(api):
    """Three steps hold faults of OCL's server: a new website also overwrites the organization's location, and a version's
    mapping shows the name that its concept has in HEAD."""
    command = [sys.executable, MATERIAL / "conformance/replay", api.url, api.token]
    lines = subprocess.run(command, check=False, capture_output=True, text=True).stdout.splitlines()
    website = ["orgs_and_members 4: PUT /orgs/OrgMem/", "    .location is 'Eastmere', expected 'https://example.org'"]
    frozen = [
        "source_versions_frozen 13: GET /orgs/SrcFrz/sources/Terms/v1/mappings/{{4.id}}/",
        "    .from_concept_name_resolved is 'Old name', expected 'New name'",
        "source_versions_frozen 16: GET /orgs/SrcFrz/sources/Terms/v1/?includeConcepts=true&includeMappings=true",
        "    .mappings[0].from_concept_name_resolved is 'Old name', expected 'New name'",
    ]
    assert lines[:-1] in (frozen, website + frozen), "\n".join(lines)
    assert lines and re.fullmatch(r"\d{3} passed, [23] failed", lines[-1]), lines
