"""Random allocations, and their answers by trying every design on every state of the tree."""

import math
from fractions import Fraction
from itertools import combinations_with_replacement, product
from types import ModuleType

import numpy as np

import weaklink
from tests.models import basic, gate, tree

RESOURCES = ("cost", "weight")
_GATES = {
    "and": lambda node, inputs: inputs.all(axis=0),
    "or": lambda node, inputs: inputs.any(axis=0),
    "vote": lambda node, inputs: inputs.sum(axis=0) >= node["k"],
    "not": lambda node, inputs: ~inputs[0],
    "xor": lambda node, inputs: inputs[0] ^ inputs[1],
}


def random_tree(random, events, shape):
    """`shape` is series, monotone or any. In a series the last two events are a parallel pair."""
    nodes = {f"e{index}": basic(round(random.uniform(0.01, 0.5), 2)) for index in range(events)}
    if shape == "series":
        *alone, left, right = nodes
        return tree({**nodes, "pair": gate("and", left, right), "top": gate("or", *alone, "pair")})
    unused = list(nodes)
    while len(unused) > 1 or len(nodes) == events:
        kind = random.choice(["and", "or", "vote"] + ["not", "xor"] * (shape == "any"))
        count = {"not": 1, "xor": 2, "vote": 3}.get(kind, random.randint(2, 3))
        inputs = random.sample(unused, min(len(unused), max(2, count - random.randint(0, 1)), count))
        inputs += random.sample([name for name in nodes if name not in inputs], count - len(inputs))
        name = f"g{len(nodes)}"
        nodes[name] = gate(kind, *inputs, **({"k": 2} if kind == "vote" else {}))
        unused = [each for each in unused if each not in inputs] + [name]
    return tree(nodes)


def random_allocation(random, shape):
    """Return a model, and stages and limits for it."""
    model = random_tree(random, 6, shape)
    digits = random.choice([0, 1, 2])

    def uses():
        return {name: round(random.uniform(0.6, 4), digits) for name in RESOURCES}

    stages = {}
    for index in range(4):
        stage = {"max": random.randint(2, 3), "required": random.choice([1, 1, 1, 2])}
        if random.random() < 0.15:
            stage["min"] = 0
        if random.random() < 0.5:
            stage["options"] = {name: {"failure": round(random.uniform(0.02, 0.6), 2), "uses": uses()} for name in "AB"}
        else:
            stage["uses"] = uses()
        stages[f"e{index}"] = stage
    limits = {name: round(random.uniform(10, 24), digits) for name in RESOURCES if random.random() < 0.8}
    if random.random() < 0.3:
        limits["units"] = random.randint(5, 9)
    return model, {"stages": stages, "limits": limits, "mixing": random.random() < 0.5}


def stage_failure(failures, required):
    states = product([False, True], repeat=len(failures))
    return sum(
        math.prod(1 - failure if works else failure for works, failure in zip(state, failures, strict=True))
        for state in states
        if sum(state) < required
    )


def failing_states(model):
    """Return the events, and the rows of their states in which the last node occurs."""
    events = [name for name, node in model["nodes"].items() if node["type"] == "basic"]
    states = np.array(list(product([False, True], repeat=len(events))))
    values = dict(zip(events, states.T, strict=True))
    for name, node in model["nodes"].items():
        if name not in values:
            values[name] = _GATES[node["type"]](node, np.array([values[each] for each in node["inputs"]]))
    return events, states[values[name]]


def _ways(stage, own, mixing):
    kinds = list(stage.get("options", {None: {"failure": own, "uses": stage.get("uses", {})}}).values())
    for count in range(stage.get("min", stage["required"]), stage["max"] + 1):
        for picked in combinations_with_replacement(range(len(kinds)), count):
            if mixing or len(set(picked)) <= 1:
                uses = {name: sum(Fraction(str(kinds[each]["uses"][name])) for each in picked) for name in RESOURCES}
                yield (
                    stage_failure([kinds[each]["failure"] for each in picked], stage["required"]),
                    {**uses, "units": count},
                )


def all_designs(model, allocation):
    """Return the failure and the uses of every design within the limits."""
    events, states = failing_states(model)
    own = {name: model["nodes"][name]["failure"] for name in events}
    ways = [list(_ways(stage, own[name], allocation["mixing"])) for name, stage in allocation["stages"].items()]
    limits = {name: Fraction(str(limit)) for name, limit in allocation["limits"].items()}
    designs = []
    for design in product(*ways):
        uses = {name: sum(way[1][name] for way in design) for name in (*RESOURCES, "units")}
        if all(uses[name] <= limit for name, limit in limits.items()):
            chances = {**own, **{name: way[0] for name, way in zip(allocation["stages"], design, strict=True)}}
            row = np.array(list(chances.values()))
            designs.append((float(np.where(states, row, 1 - row).prod(axis=1).sum()), uses))
    return designs


def registry_with(*optimisers):
    @weaklink.hookimpl
    def weaklink_optimisers():
        return optimisers

    plugin = ModuleType("stranger")
    plugin.weaklink_optimisers = weaklink_optimisers
    return weaklink.Registry.load(allow=(), plugins=[plugin])
