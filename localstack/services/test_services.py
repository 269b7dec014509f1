"""`termvault serve` on LocalStack: several workers, dead letters, large files and backups."""

import json
import os
import threading
import uuid

import boto3
import pytest

import create_storage
from support import EXAMPLE, TERMS, Server, concept, concept_line, jsonl, termvault, wait_until


@pytest.fixture(autouse=True)
def storage(monkeypatch):
    for name, value in create_storage.create(f"test-{uuid.uuid4().hex[:8]}").items():
        monkeypatch.setenv(name, value)


def test_two_workers_and_a_killed_one_apply_each_line_once_and_in_order():
    sizes = {"First": 4500, "Second": 300, "Third": 300}
    with Server() as doomed:
        source = doomed.source()
        files = (jsonl(concept_line(source, code, datatype=name) for code in range(sizes[name])) for name in sizes)
        tasks = [doomed.submit(file, "ordered/") for file in files]
        wait_until(lambda: doomed.count(f"{source}concepts/"))
    with Server() as one, Server() as other:
        assert one.get(f"/tasks/{tasks[0]}/")["state"] == "STARTED"
        reports = [other.finished(task)["report"] for task in tasks]
        assert [(report["created"], report["updated"], report["processed"]) for report in reports] == [
            (4500, 0, 4500),
            (0, 300, 300),
            (0, 300, 300),
        ]
        history = one.get(f"{source}concepts/299/versions/")
        assert [revision["datatype"] for revision in history] == ["Third", "Second", "First"]
        assert one.count(f"{source}concepts/") == 4500
    assert termvault("check").returncode == 0


def test_a_message_that_always_fails_reaches_the_dead_letters_and_ends_its_task():
    sqs, queue = boto3.client("sqs"), os.environ["TERMVAULT_QUEUE_LINES"]
    attributes = sqs.get_queue_attributes(QueueUrl=queue, AttributeNames=["RedrivePolicy"])["Attributes"]
    # Five tries would take four minutes. The delay is the test's time to take the batch away.
    sooner = json.dumps(json.loads(attributes["RedrivePolicy"]) | {"maxReceiveCount": 2})
    sqs.set_queue_attributes(QueueUrl=queue, Attributes={"RedrivePolicy": sooner, "DelaySeconds": "10"})
    with Server() as server:
        task = server.submit(EXAMPLE.read_bytes())
        wait_until(lambda: server.get(f"/tasks/{task}/")["total_lines"])
        boto3.client("s3").delete_object(Bucket=os.environ["TERMVAULT_BUCKET"], Key=f"imports/{task[:36]}/lines-0")
        ended = server.finished(task)
    assert ended["state"] == "FAILURE" and "lines-0 is missing" in ended["error_message"]


def test_a_store_moves_to_aws_and_back_while_it_is_written_to(tmp_path):
    here, back, paths = tmp_path / "here", tmp_path / "back", [TERMS + "concepts/1001/versions/", TERMS + "versions/"]
    with Server("--data", here, "--load", EXAMPLE) as local:
        local.send("PUT", f"{TERMS}concepts/1001/", json={"datatype": "Text"})
        expected = [local.get(path) for path in paths]
        assert termvault("backup", tmp_path / "one.zip", "--data", here).returncode == 0
    assert termvault("restore", tmp_path / "one.zip").returncode == 0

    with Server() as aws:
        assert [aws.get(path) for path in paths] == expected
        source, stop = aws.source(), threading.Event()
        mapping = {"map_type": "SAME-AS", "to_source_url": "https://example.org/codes", "to_concept_code": "1"}

        def write():
            while not stop.is_set():
                aws.post(f"{source}concepts/", concept(uuid.uuid4(), mappings=[mapping]))

        aws.post(f"{source}concepts/", concept("first", mappings=[mapping]))
        writer = threading.Thread(target=write)
        writer.start()
        done = termvault("backup", tmp_path / "two.zip")
        stop.set()
        writer.join()
    assert done.returncode == 0, done.stderr

    assert termvault("restore", tmp_path / "two.zip", "--data", back).returncode == 0
    assert termvault("check", "--data", back).returncode == 0
    with Server("--data", back) as local:
        assert [local.get(path) for path in paths] == expected
        assert local.count(f"{source}concepts/") == local.count(f"{source}mappings/") > 0


def restore_to_point_in_time(source, target, is_missing):
    """Plays DynamoDB's restore, which makes a new table and may leave a part of a transaction out."""
    dynamodb = boto3.client("dynamodb")
    table = dynamodb.describe_table(TableName=source)["Table"]
    shape = {name: table[name] for name in ["KeySchema", "AttributeDefinitions"]}
    dynamodb.create_table(TableName=target, BillingMode="PAY_PER_REQUEST", **shape)
    dynamodb.get_waiter("table_exists").wait(TableName=target, WaiterConfig={"Delay": 1})
    for page in dynamodb.get_paginator("scan").paginate(TableName=source):
        for item in page["Items"]:
            if not is_missing(item["pk"]["S"], item["sk"]["S"]):
                dynamodb.put_item(TableName=target, Item=item)


def test_the_manuals_steps_lead_from_a_torn_restore_to_a_working_stack(monkeypatch, tmp_path):
    with Server("--load", EXAMPLE) as old:
        source = old.source()
        for code in ["Whole", "Torn"]:
            old.post(f"{source}concepts/", concept(code))
        log, expected = f"L#{old.get(source)['uuid']}", old.get(f"{TERMS}v1.0/concepts/", limit=1000)

    def is_last_log_entry(partition, sort_key):
        return partition == log and int(sort_key.split("#")[0]) == 2

    restored, backup = f"restored-{uuid.uuid4().hex[:8]}", tmp_path / "recovered.zip"
    restore_to_point_in_time(os.environ["TERMVAULT_TABLE"], restored, is_last_log_entry)
    monkeypatch.setenv("TERMVAULT_TABLE", restored)
    assert "check --repair" in termvault("backup", backup).stderr and not backup.exists()
    assert termvault("check").returncode == 1
    repair = termvault("check", "--repair")
    assert repair.returncode == 0 and f"Dropped: {source}, commit 2: the change to concept Torn" in repair.stdout
    assert termvault("backup", backup).returncode == 0

    for name, value in create_storage.create(f"new-{uuid.uuid4().hex[:8]}").items():
        monkeypatch.setenv(name, value)
    with Server() as new:
        assert termvault("restore", backup).returncode == 0
        assert [item["id"] for item in new.get(f"{source}concepts/")] == ["Whole"]
        assert new.get(f"{TERMS}v1.0/concepts/", limit=1000) == expected
        new.post(f"{source}concepts/", concept("Torn"))
    assert termvault("check").returncode == 0
