"""Small random models, with much sharing."""

import math
from itertools import product

from tests.engine.brute_force import draws_of

GATES = ("and", "or", "vote", "not", "nand", "nor", "xor")
MOST_WORLDS = 1500


def random_tree(random, gates=GATES):
    nodes = {
        f"e{index}": {"type": "basic", "failure": random.choice([0, 1, *[random.uniform(0.01, 0.9)] * 14])}
        for index in range(random.randint(2, 8))
    }
    nodes["switch"] = {"type": "house", "occurs": random.random() < 0.5}
    for index in range(random.randint(1, 9)):
        kind = random.choice(gates)
        inputs = random.sample(list(nodes), 1 if kind == "not" else random.randint(2, min(4, len(nodes))))
        if index and kind != "not" and f"g{index - 1}" not in inputs:
            inputs[0] = f"g{index - 1}"
        nodes[f"g{index}"] = {"type": kind, "inputs": inputs}
        if kind == "vote":
            nodes[f"g{index}"]["k"] = random.randint(1, len(inputs))
    return {"kind": "fault_tree", "nodes": nodes, "top": list(nodes)[-1]}


def _chances(random, count):
    weights = [random.uniform(0.05, 1) for _ in range(count)]
    return [weight / sum(weights) for weight in weights]


def _outcomes(random, never, outputs):
    return [
        {"values": [random.randint(0, never) for _ in range(outputs)], "probability": chance}
        for chance in _chances(random, random.randint(1, 3))
    ]


def random_operator(random, kind, signals, never):
    count = {4: 0, 5: 0, 1: 1, 3: 1, 8: 1, 12: 1, 15: 1, 2: 3, 10: 2, 11: 4, 14: 3}.get(kind, 2)
    node = {"type": kind, "inputs": [random.choice(signals[-4:]) for _ in range(count)]}
    outputs = random.randint(1, 2) if kind in (4, 12, 13) else 1
    if kind in (1, 3, 6, 7, 16, 17) or (kind == 5 and random.random() < 0.4):
        node["failure"] = random.uniform(0, 0.4)
    elif kind == 5:
        node["values"] = _chances(random, never + 1)
    if kind in (3, 6, 7, 16, 17) and random.random() < 0.8:
        node["premature"] = random.uniform(0, 0.4)
    if kind == 4:
        node["outcomes"] = _outcomes(random, never, outputs)
    elif kind == 8:
        delays = zip(random.sample(range(3), 2), _chances(random, 2), strict=True)
        node["delays"] = [{"by": by, "probability": chance} for by, chance in delays]
    elif kind == 9:
        node["shifts"] = [{"difference": d, "add": random.randint(-2, 2)} for d in random.sample(range(-2, 3), 3)]
    elif kind == 11:
        node["k"] = random.randint(1, count)
    elif kind == 12:
        node["probabilities"] = _chances(random, outputs + 1)[:outputs]
    elif kind == 13:
        keys = random.sample(list(product(range(never + 1), repeat=count)), 3)
        node["rows"] = [{"inputs": list(key), "outcomes": _outcomes(random, never, outputs)} for key in keys]
    elif kind == 14:
        node["constant"] = random.randint(-10, 10) / 10
        node["coefficients"] = [random.randint(-5, 12) / 10 for _ in range(count)]
    elif kind == 15:
        node["value_range"] = sorted(random.randint(0, never) for _ in range(2))
        node["probability_range"] = [random.uniform(0.01, 0.3), random.uniform(0.3, 0.99)]
        node |= {key: random.randint(0, never) for key in ("inside", "outside") if random.random() < 0.5}
    return node, outputs


def random_chart(random, kinds):
    """Return a chart that has each of the kinds, after two generators."""
    while True:
        never, nodes, signals = random.randint(2, 4), {}, []
        for index, kind in enumerate([5, random.choice([4, 5]), *kinds]):
            nodes[f"n{index}"], outputs = random_operator(random, kind, signals, never)
            signals += [f"n{index}"] if outputs == 1 else [f"n{index}:{output + 1}" for output in range(outputs)]
        if math.prod(len(draw) for node in nodes.values() for draw in draws_of(node, never)) <= MOST_WORLDS:
            failure_values = random.choice([[never], [never], [0, never], [1]])
            return {"kind": "go", "never": never, "failure_values": failure_values, "nodes": nodes, "top": signals[-1]}
