"""Redundancy allocation, beside RePyability's `allocate_redundancy`.

    python -m benchmarks.allocation DATA_FOLDER [--peer-python PYTHON]

The folder holds fyffe-optima.json: {"mixing" | "no_mixing": {weight limit: best success}}. PYTHON is an interpreter
that has `repyability`, by default this one.
"""

import argparse
import json
import subprocess
import sys
from itertools import pairwise, product
from pathlib import Path
from random import Random
from typing import Any

import weaklink
from benchmarks.measure import in_new_process, print_table, timed, verdict

# Fyffe, Hines and Lee (1968): for each stage, each option's failure, cost and weight.
FYFFE = [
    [(0.1, 1, 3), (0.07, 1, 4), (0.09, 2, 2), (0.05, 2, 5)],
    [(0.05, 2, 8), (0.06, 1, 10), (0.07, 1, 9)],
    [(0.15, 2, 7), (0.1, 3, 5), (0.13, 1, 6), (0.08, 4, 4)],
    [(0.17, 3, 5), (0.13, 4, 6), (0.15, 5, 4)],
    [(0.06, 2, 4), (0.07, 2, 3), (0.05, 3, 5)],
    [(0.01, 3, 5), (0.02, 3, 4), (0.03, 2, 5), (0.04, 2, 4)],
    [(0.09, 4, 7), (0.08, 4, 8), (0.06, 5, 9)],
    [(0.19, 3, 4), (0.1, 5, 7), (0.09, 6, 6)],
    [(0.03, 2, 8), (0.01, 3, 9), (0.04, 4, 7), (0.09, 3, 8)],
    [(0.17, 4, 6), (0.15, 4, 5), (0.1, 5, 6)],
    [(0.06, 3, 5), (0.05, 4, 6), (0.04, 5, 6)],
    [(0.21, 2, 4), (0.18, 3, 5), (0.15, 4, 6), (0.1, 5, 7)],
    [(0.02, 2, 5), (0.01, 3, 5), (0.03, 2, 6)],
    [(0.1, 4, 6), (0.08, 4, 7), (0.05, 5, 6), (0.01, 6, 9)],
]
COST_LIMIT, MOST_UNITS = 130, 8

PEER = """
import json, sys, time
from repyability import ComponentOption, NonRepairableRBD
from surpyval import FixedEventProbability

stages, cost_limit, most_units, weight_limits = json.load(sys.stdin)
path = ["in", *(f"s{index}" for index in range(len(stages))), "out"]
costs = {
    name: [
        ComponentOption(index, 1 - failure, cost={"cost": cost, "weight": weight})
        for index, (failure, cost, weight) in enumerate(options)
    ]
    for name, options in zip(path[1:], stages)
}
diagram = NonRepairableRBD(list(zip(path, path[1:])), {name: FixedEventProbability.from_params(0.1) for name in costs})
answers = []
for limit in weight_limits:
    start = time.perf_counter()
    best = diagram.allocate_redundancy(costs, budget={"cost": cost_limit, "weight": limit}, max_units=most_units)
    answers.append((time.perf_counter() - start, best.reliability))
json.dump(answers, sys.stdout)
"""

Request = dict[str, Any]
Options = list[tuple[float, float, float]]


def request(stages: list[Options], gates: dict[str, Any], limits: dict[str, float], mixing: bool) -> Request:
    nodes = {f"s{index}": {"type": "source", "failure": options[0][0]} for index, options in enumerate(stages)}
    fitted = {
        name: {
            "max": MOST_UNITS,
            "options": {
                letter: {"failure": failure, "uses": {"cost": cost, "weight": weight}}
                for letter, (failure, cost, weight) in zip("ABCD", options, strict=False)
            },
        }
        for name, options in zip(nodes, stages, strict=True)
    }
    model = {"kind": "go", "nodes": nodes | (gates or {"top": {"type": "and", "inputs": list(nodes)}})}
    return {"model": model, "analyses": {"allocation": {"stages": fitted, "limits": limits, "mixing": mixing}}}


def fyffe(weight_limit: int, mixing: bool) -> Request:
    return request(FYFFE, {}, {"cost": COST_LIMIT, "weight": weight_limit}, mixing)


def random_stages(count: int, options: int, failures: tuple[float, float], seed: int) -> list[Options]:
    """Amounts have two decimals, so that hardly any two designs use the same."""
    random = Random(seed)

    def option() -> tuple[float, float, float]:
        return round(random.uniform(*failures), 3), round(random.uniform(1, 6), 2), round(random.uniform(2, 9), 2)

    return [[option() for _ in range(options)] for _ in range(count)]


def long_series(seed: int = 1) -> Request:
    return request(random_stages(200, 3, (0.01, 0.2), seed), {}, {"cost": 1900.0, "weight": 3000.0}, mixing=True)


def grid(seed: int = 1) -> Request:
    """The 12 links of a 3 by 3 grid, which must join two opposite corners. It is not series-parallel."""
    points = list(product(range(3), repeat=2))
    links = [(a, b) for a in points for b in points if a < b and abs(a[0] - b[0]) + abs(a[1] - b[1]) == 1]
    paths, pending = [], [[points[0]]]
    while pending:
        path = pending.pop()
        if path[-1] == points[-1]:
            paths.append([f"s{links.index((min(a, b), max(a, b)))}" for a, b in pairwise(path)])
        else:
            pending += [[*path, b] for b in points if b not in path and (min(path[-1], b), max(path[-1], b)) in links]
    gates = {f"path {index}": {"type": "and", "inputs": path} for index, path in enumerate(paths)}
    gates["top"] = {"type": "or", "inputs": list(gates)}
    return request(random_stages(12, 2, (0.1, 0.35), seed), gates, {"cost": 90.0, "weight": 140.0}, mixing=True)


def solve(requests: list[Request]) -> list[tuple[float, dict[str, Any]]]:
    """Time each from its JSON to its result, with the kernels already loaded, as they are in a worker."""
    registry = weaklink.Registry.load(allow=())
    warm_up = fyffe(159, mixing=True)
    warm_up["analyses"]["allocation"]["limits"] = {"cost": 40, "weight": 90}
    for optimiser in ("dynamic_programming", "branch_and_bound"):
        warm_up["analyses"]["allocation"]["optimiser"] = optimiser
        weaklink.analyse(warm_up, registry=registry)
    return [timed(lambda each=each: weaklink.analyse(each, registry=registry)["allocation"]) for each in requests]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--peer-python", default=sys.executable)
    arguments = parser.parse_args()
    optima = json.loads((arguments.data / "fyffe-optima.json").read_text(encoding="utf-8"))
    problems = json.dumps([FYFFE, COST_LIMIT, MOST_UNITS, list(map(int, optima["mixing"]))])
    answer = subprocess.run([arguments.peer_python, "-c", PEER], input=problems, stdout=subprocess.PIPE, text=True)
    if answer.returncode:
        parser.error("RePyability did not run. Install it, or name its Python with --peer-python.")
    peer_times, peer_optima = zip(*json.loads(answer.stdout), strict=True)
    ten_instances = 10 * sum(peer_times) / len(peer_times)

    rows, targets = [], {}
    for kind, expected in optima.items():
        runs, megabytes = in_new_process(solve, [fyffe(int(limit), kind == "mixing") for limit in expected])
        seconds = sum(seconds for seconds, _ in runs)
        right = [
            run["optimal"] and abs(run["success"] - best) < 1e-10
            for (_, run), best in zip(runs, expected.values(), strict=True)
        ]
        name = f"Fyffe, {kind.replace('_', ' ')}"
        peer = [sum(peer_times), sum(peer_times) / seconds] if kind == "mixing" else ["", ""]
        rows.append([name, f"{sum(right)} of {len(right)}", seconds, round(megabytes), *peer])
        targets[f"{name}: every optimum"] = all(right)
        if kind == "mixing":
            targets[f"{name}: 10 times as fast as RePyability"] = sum(peer_times) >= 10 * seconds
            targets["RePyability gives the same optima"] = all(
                abs(a - b) < 1e-10 for a, b in zip(peer_optima, expected.values(), strict=True)
            )
    for name, problem in (("200 stages in series", long_series()), ("12 stages in a grid", grid())):
        [(seconds, run)], megabytes = in_new_process(solve, [problem])
        rows.append(
            [
                name,
                f"{int(run['optimal'])} of 1",
                seconds,
                round(megabytes),
                f"{ten_instances:.3g} (10 Fyffe)",
                ten_instances / seconds,
            ]
        )
        targets[f"{name}: proven, in under 1 GB and ten Fyffe instances of RePyability"] = (
            run["optimal"] and megabytes < 1000 and seconds < ten_instances
        )
    print_table(["Problem", "Proven best", "Weaklink, s", "Peak MB", "RePyability, s", "Ratio"], rows)
    return verdict(targets)


if __name__ == "__main__":
    sys.exit(main())
