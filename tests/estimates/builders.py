"""Short ways to write estimates, and an oracle that knows nothing of the engine."""

import itertools
import math

import pytest

from tests.models import analyse, basic, gate, tree


def estimate(kind, **parameters):
    return {"type": kind, **parameters}


def exponential(rate, **keys):
    return estimate("exponential", rate=rate, **keys)


def weibull(shape, scale, **keys):
    return estimate("weibull", shape=shape, scale=scale, **keys)


def repairable(rate, repair_rate, **keys):
    return estimate("repairable", rate=rate, repair_rate=repair_rate, **keys)


def periodic(rate, interval, **keys):
    return estimate("periodic_test", rate=rate, interval=interval, **keys)


def fuzzy(*points):
    return estimate("fuzzy", points=list(points))


def named(name, item=None):
    return {"from": name} | ({} if item is None else {"item": item})


def single(failure, **keys):
    return tree({"X": basic(failure)}, **keys)


def joined(kind, *failures, **keys):
    """A gate T over the events e0, e1 and so on."""
    events = {f"e{index}": basic(failure) for index, failure in enumerate(failures)}
    return tree({**events, "T": gate(kind, *events)}, **keys)


def event(failure, **keys):
    return analyse(single(failure, **keys), probability={})["events"]["X"]


def near(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=1e-300)


def warned(result, *words):
    return any(all(word in warning for word in words) for warning in result["warnings"])


_RULES = {
    "and": all,
    "or": any,
    "xor": lambda inputs: sum(inputs) % 2 == 1,
    "nand": lambda inputs: not all(inputs),
    "vote": lambda inputs: sum(inputs) >= 2,
}


def random_gates(random, events, kinds):
    """Return gates over the events, each after its inputs. The last is the top."""
    gates, names = {}, list(events)
    for index in range(len(events)):
        kind = random.choice(kinds)
        inputs = [names[-1], *random.sample(names[:-1], 1 if kind == "xor" else 2)]
        gates[f"g{index}"] = gate(kind, *inputs, **({"k": 2} if kind == "vote" else {}))
        names.append(f"g{index}")
    return gates


def occurs(gates, states):
    states = dict(states)
    for name, node in gates.items():
        states[name] = _RULES[node["type"]]([states[each] for each in node["inputs"]])
    return states[name]


def weighted_states(chances):
    for failed in itertools.product((False, True), repeat=len(chances)):
        states = dict(zip(chances, failed, strict=True))
        yield states, math.prod(chances[name] if states[name] else 1 - chances[name] for name in chances)


def brute_force(gates, chances):
    return sum(weight for states, weight in weighted_states(chances) if occurs(gates, states))
