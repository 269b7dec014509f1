"""The real functions, deployed by `sam deploy`, behind the emulator's API Gateway. The tests run in order."""

import json
import os
import random
import re
from pathlib import Path
from urllib.parse import quote

import boto3
import pytest
from stacks import deploy, outputs_of

import stack_template
from support import EXAMPLE, ROOT, TERMS, assert_conforms, concept, concept_line, jsonl, needs_material, wait_until


@pytest.fixture(scope="module")
def api():
    return deploy("staged", "StageName=prod")


@pytest.fixture(scope="module")
def outputs(api):
    return outputs_of("staged")


def decisions():
    return [json.loads(line) for line in Path(os.environ["IAM_DECISIONS"]).read_text().splitlines()]


def invoke(name, event):
    resource = boto3.client("cloudformation").describe_stack_resource(StackName="staged", LogicalResourceId=name)
    function = resource["StackResourceDetail"]["PhysicalResourceId"]
    return boto3.client("lambda").invoke(FunctionName=function, Payload=json.dumps(event))


def test_the_admin_signs_in_with_the_secret_which_no_function_holds(api):
    assert api.get("/user/")["username"] == "ocladmin"
    assert len(api.token) == 40 and api.token.isalnum()
    assert api.token not in str(boto3.client("lambda").list_functions())


@needs_material
def test_the_recorded_scenarios_replay():
    # Their links have no stage in them.
    assert_conforms(deploy("plain"))


def test_the_queues_carry_an_import_and_its_export(api):
    assert api.load(EXAMPLE) == {"created": len(EXAMPLE.read_text().splitlines())}
    assert api.load(ROOT / "examples/drugs.csv").keys() == {"created"}
    assert len(api.export(f"{TERMS}v1.0/")["concepts"]) == api.count(f"{TERMS}v1.0/concepts/", includeRetired="true")
    assert len(api.export("/orgs/Clinic/collections/Formulary/v1/")["concepts"]) == 3
    api.send("GET", f"{TERMS}v1.0/export", 302, allow_redirects=False)
    task = api.get("/users/ocladmin/tasks/")[0]["task"]
    assert api.get("/importers/bulk-import/", task=task, result="json")["state"] == "SUCCESS"


# The gateway may hand a path with a final slash to the default function.
@pytest.mark.parametrize(("path", "code"), [("/graphql", "mumps"), ("/graphql/", "leprosy")])
def test_a_mutation_is_all_or_nothing(api, path, code):
    def mutate(mapping):
        actions = [
            {"method": "POST", "uri": f"{TERMS}concepts/", "body": concept(code, code.title())},
            {"method": "POST", "uri": TERMS + "concepts/{newConceptId}/mappings/", "body": mapping},
        ]
        query = "mutation ($input: [ConceptBulkActionInput!]!) { conceptBulkActions(input: $input) { ok } }"
        return api.post(path, {"query": query, "variables": {"input": actions}})["data"]["conceptBulkActions"]

    assert mutate({"map_type": "SAME-AS"}) == {"ok": False}
    api.send("GET", f"{TERMS}concepts/{code}/", 404)
    assert mutate({"map_type": "SAME-AS", "to_concept_url": f"{TERMS}concepts/1001/"}) == {"ok": True}
    [found] = api.get(f"{TERMS}concepts/", q=code)
    [mapping] = api.get(f"{found['url']}mappings/")
    assert api.get("/orgs/Clinic/")["id"] == "Clinic"
    assert api.get(mapping["url"])["to_concept_code"] == "1001"


@pytest.mark.parametrize("code", ["Food/Papaya", "120/80", "50% dose", "a%2Fb", "x#y", "ملاريا", "a+b"])
def test_an_odd_id_survives_the_gateway(api, code):
    api.post(f"{TERMS}concepts/", concept(code, "Odd"))
    url = f"{TERMS}concepts/{quote(code, safe='')}/"
    assert api.send("PUT", url, json={"datatype": "Text"}).json()["id"] == code
    assert api.get(f"{url}names/")[0]["name"] == "Odd"


def test_replies_carry_the_public_url_and_a_request_id(api, outputs):
    reply = api.send("GET", f"{TERMS}concepts/")
    assert reply.headers["next"] == f"{outputs['ApiUrl']}{TERMS}concepts/?page=2" and reply.headers["x-request-id"]
    api.send("GET", f"{TERMS}concepts/", 304, headers={"If-None-Match": reply.headers["etag"]})
    assert 'src="/prod/console/' in api.send("GET", "/console/").text
    assert api.get("/openapi.json")["servers"] == [{"url": outputs["ApiUrl"]}]
    assert api.get("/fhir/CodeSystem", name="Terms")["resourceType"] == "Bundle"


def test_files_and_replies_past_lambdas_limit_go_through_the_bucket(api, tmp_path):
    source, file, chance = api.source(), tmp_path / "large.jsonl", random.Random(1)
    noise = [chance.randbytes(60_000).hex() for _ in range(90)]
    file.write_bytes(jsonl(concept_line(source, code, extras={"noise": text}) for code, text in enumerate(noise)))
    done = api.command("import", file)
    assert file.stat().st_size > 10_000_000 and done.returncode == 0, done.stderr
    reply = api.send("GET", f"{source}concepts/?verbose=true&limit=100&sortAsc=created_on")
    assert [hop.status_code for hop in reply.history] == [303]
    assert sorted(item["extras"]["noise"] for item in reply.json()) == sorted(noise)
    # The bucket could not say that there is a second page.
    assert "fewer items" in api.send("GET", f"{source}concepts/?verbose=true&limit=89", 400).text
    assert api.command("export", source, "-o", tmp_path / "out.jsonl").returncode == 0
    assert (tmp_path / "out.jsonl").read_text().count('"noise"') == 90


def test_a_worker_writes_a_sources_files_and_the_functions_read_them_from_the_bucket(api, outputs):
    source = api.source()
    api.load(jsonl(concept_line(source, code, name=f"Fever of kind {code}") for code in range(2100)))
    bucket = dict(setting.split("=") for setting in outputs["Settings"].split())["TERMVAULT_BUCKET"]
    folder = f"checkpoints/{api.get(source)['uuid']}/"

    def has_checkpoint():
        return "catalog" in str(boto3.client("s3").list_objects_v2(Bucket=bucket, Prefix=folder).get("Contents"))

    wait_until(has_checkpoint)
    before = len(decisions())
    assert api.get(f"{source}concepts/", q="fevre kind 2077")[0]["id"] == "2077"
    assert "already" in api.send("POST", f"{source}concepts/", 400, json=concept(5)).text
    assert any(re.search(rf"{folder}\w+\.segment", decision["resource"]) for decision in decisions()[before:])


def test_a_dead_letter_ends_its_task_and_the_sweep_runs(api, outputs):
    sqs, queues = boto3.client("sqs"), dict(setting.split("=") for setting in outputs["Settings"].split())
    sqs.set_queue_attributes(QueueUrl=queues["TERMVAULT_QUEUE_FILES"], Attributes={"DelaySeconds": "900"})
    task = api.submit(EXAMPLE.read_bytes())
    for tick in [{}, {"is_daily": True}]:
        assert "FunctionError" not in invoke("SweepFunction", tick)
    dead = {"MessageBody": f"0 {task}", "MessageGroupId": "dead", "MessageDeduplicationId": "dead"}
    sqs.send_message(QueueUrl=queues["TERMVAULT_QUEUE_FILES_DEAD"], **dead)
    assert "given up" in api.finished(task)["error_message"]


def test_every_call_was_allowed_by_its_functions_policy():
    assert not "\n".join({str(decision) for decision in decisions() if not decision["allowed"]})
    called = {decision["role"].split("-")[-2] for decision in decisions() if "/staged-" in decision["role"]}
    assert called == {name for name in stack_template.load()["Resources"] if name.endswith("Function")}
    assert {decision["action"].split(":")[0] for decision in decisions()} >= {"dynamodb", "s3", "sqs", "secretsmanager"}
