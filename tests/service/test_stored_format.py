"""A data folder opens in every later release.

format-1.json holds what the first release stored and answered. Never regenerate it: add a file for a new format.
"""

import base64
import json
from pathlib import Path

import pytest

from benchmarks.running_service import started
from tests.service.calling import KEY, Caller
from weaklink_workers.connection import connect
from weaklink_workers.errors import NewerFormatError
from weaklink_workers.leases import Leases
from weaklink_workers.transitions import Transitions, record_key

FROZEN = json.loads(Path(__file__).with_name("format-1.json").read_bytes())


def commands():
    for key, stored in FROZEN["keys"].items():
        if "string" in stored:
            yield "SET", key, stored["string"]
        for member, score in stored.get("zset", {}).items():
            yield "ZADD", key, str(score), member
        for name, value in stored.get("hash", {}).items():
            yield "HSET", key, name, base64.b64decode(value) if name in ("request", "result") else value


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The frozen keys as a plain log of commands, which every Redis and Valkey reads."""
    folder = tmp_path_factory.mktemp("old")
    (folder / "weaklink.json").write_text(json.dumps(FROZEN["marker"]))
    with (folder / "appendonly.aof").open("wb") as log:
        for command in commands():
            words = [word if isinstance(word, bytes) else word.encode() for word in command]
            log.write(b"*%d\r\n" % len(words) + b"".join(b"$%d\r\n%s\r\n" % (len(word), word) for word in words))
    return folder


@pytest.fixture(scope="module")
def service(folder):
    with started("serve", data_dir=folder, api_key=KEY) as running:
        yield running


@pytest.fixture
def old(service):
    return Caller(service.url, KEY)


def test_ended_jobs_read_as_they_did(old):
    for answer in FROZEN["answers"]:
        assert old.get(f"/v1/jobs/{answer['id']}").json.items() >= answer.items()
    assert len(old.get("/v1/jobs").json["jobs"]) == 3


@pytest.mark.parametrize("view", ["request", "report", "diagram.svg", "tables.xlsx"])
def test_an_old_job_can_still_be_shown(old, view):
    assert old.get(f"/v1/jobs/{FROZEN['answers'][0]['id']}/{view}").status == 200


def test_a_queued_job_runs_and_keeps_its_idempotency_key(old):
    job = old.post("/v1/jobs?wait=100", FROZEN["request"], Idempotency_Key="order-1").json
    assert (job["id"], job["result"]["probability"]["failure"]) == (FROZEN["queued"], 0.125)


def test_a_job_in_a_newer_format_is_refused_and_left_alone(old, service):
    (server,) = service.processes("redis")
    redis = connect("unix://" + next(each.laddr for each in server.net_connections("unix") if each.laddr))
    owner = redis.hget(record_key(FROZEN["queued"]), "owner")
    record = {b"format": b"2", b"owner": owner, b"status": b"queued", b"created_at": b"some other way"}
    redis.hset(record_key("future"), mapping=record)
    for method in ("GET", "DELETE"):
        assert "Upgrade Weaklink" in old(method, "/v1/jobs/future").problem(409, "newer_format")["detail"]
    with pytest.raises(NewerFormatError):
        Leases(Transitions(redis), "ann").claim("future")
    assert redis.hgetall(record_key("future")) == record
