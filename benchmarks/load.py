"""The service under load: throughput beside bare rq's, two workers beside one, waiting clients, and memory.

Run: python -m benchmarks.load [throughput] [scaling] [waiting] [memory]
"""

import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass
from http.client import HTTPConnection
from typing import Any
from urllib.parse import urlsplit

from benchmarks.measure import print_table, timed, verdict
from benchmarks.round_trip import SUPPLY_CHAIN, await_result, bare_rq, enqueue_nothing
from benchmarks.running_service import Service, running_service, started
from weaklink_service.client import Client

CLIENTS = 4


@dataclass(frozen=True)
class Comparison:
    measure: str
    value: float
    baseline: str
    baseline_value: float
    least: float = 0.0
    most: float = float("inf")

    @property
    def ratio(self) -> float:
        return self.value / self.baseline_value


def _analyse_many(url: str, request: dict[str, Any], count: int) -> float:
    """Return the jobs a second that a few clients get through, each fetching every result."""
    client = Client(url)
    with ThreadPoolExecutor(CLIENTS) as pool:
        seconds, answers = timed(lambda: set(pool.map(lambda _: _failure(client.analyse(request)), range(count))))
    assert len(answers) == 1
    return count / seconds


def _failure(result: dict[str, Any]) -> float:
    return float(result["probability"]["failure"])


def throughput() -> Comparison:
    count, ours, theirs = 250, [], []
    with running_service() as url, bare_rq() as queue:
        await_result(enqueue_nothing(queue))
        _analyse_many(url, SUPPLY_CHAIN, 20)
        for _ in range(3):
            ours.append(_analyse_many(url, SUPPLY_CHAIN, count))
            theirs.append(count / timed(lambda: await_result([enqueue_nothing(queue) for _ in range(count)][-1]))[0])
    return Comparison("Supply-chain jobs a second", max(ours), "bare rq, jobs that do nothing", max(theirs), least=0.7)


def scaling() -> Comparison:
    # Seconds of work from a small request, so that the API and the clients take no core from the workers.
    nodes: dict[str, Any] = {
        f"e{index}": {"type": "basic", "failure": {"type": "beta", "alpha": 2 + index / 100, "beta": 3}}
        for index in range(100)
    }
    nodes["top"] = {"type": "vote", "k": 50, "inputs": list(nodes)}
    analyses = {"probability": {}, "uncertainty": {"samples": 300_000, "seed": 1}}
    heavy = {"model": {"kind": "fault_tree", "nodes": nodes}, "analyses": analyses}
    with running_service(workers=1) as one, running_service(workers=2) as two:
        rates = [[60 * _analyse_many(url, heavy, 4) for url in (one, two)] for _ in range(3)]
    alone, together = map(max, zip(*rates, strict=True))
    return Comparison("Heavy jobs a minute, two workers", together, "one worker", alone, least=1.7)


def waiting() -> Comparison:
    with running_service(workers=0) as url, ExitStack() as stack:
        client, address = Client(url), urlsplit(url).netloc
        jobs = [client.submit(SUPPLY_CHAIN) for _ in range(200)]
        idle = _health_milliseconds(address)
        connections = [stack.enter_context(closing(HTTPConnection(address))) for _ in jobs]
        for connection, job in zip(connections, jobs, strict=True):
            connection.request("GET", f"/v1/jobs/{job.id}?wait=120")
        time.sleep(1)
        crowded = _health_milliseconds(address)
        # Each client was really waiting: it hears of an end that comes only now.
        for connection, job in zip(connections, jobs, strict=True):
            client.cancel(job.id)
            assert b'"cancelled"' in connection.getresponse().read()
    return Comparison("/healthz with 200 clients waiting, 95th percentile (ms)", crowded, "with none", idle, most=3)


def _health_milliseconds(address: str) -> float:
    def probe() -> None:
        with closing(HTTPConnection(address)) as connection:
            connection.request("GET", "/healthz")
            assert connection.getresponse().status == 200

    return 1000 * statistics.quantiles([timed(probe)[0] for _ in range(1000)], n=20)[-1]


def memory() -> Comparison:
    # Redis holds each job until it expires, so only a short retention can show that nothing else is left behind.
    with started("serve", retention_days=3 / 86_400) as service:
        _analyse_many(service.url, SUPPLY_CHAIN, 1000)
        early = _megabytes(service)
        _analyse_many(service.url, SUPPLY_CHAIN, 9000)
        late = _megabytes(service)
    return Comparison("Memory after 10,000 jobs (MB)", late, "after 1,000", early, most=1.05)


def _megabytes(service: Service) -> float:
    """Sum over the kinds of process. Side processes come as needed, up to a fixed number, so the largest counts."""
    kinds = ("redis", "api", "api worker", "side", "worker", "job")
    return sum(max(process.memory_info().rss for process in service.processes(kind)) for kind in kinds) / 1e6


PARTS = {part.__name__: part for part in (throughput, scaling, waiting, memory)}


def main(*names: str) -> int:
    found = {name: PARTS[name]() for name in names or PARTS}
    rows = [(each.measure, each.value, each.baseline, each.baseline_value, each.ratio) for each in found.values()]
    print_table(["Measure", "Value", "Beside", "Value", "Ratio"], rows)
    targets = {
        f"{name}: a ratio of " + (f"at least {each.least}" if each.least else f"at most {each.most}"): (
            each.least <= each.ratio <= each.most
        )
        for name, each in found.items()
    }
    return verdict(targets)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
