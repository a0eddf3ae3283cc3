from random import Random

import pytest

from tests.engine.brute_force import assert_agrees
from tests.engine.random_models import random_chart, random_tree
from tests.models import analyse

EVERYTHING = {"probability": {}, "nodes": {}, "cut_sets": {"limit": 10_000}, "importance": {}}


@pytest.mark.parametrize("gates", [("and", "or", "vote"), ("and", "or", "vote", "not", "nand", "nor", "xor")])
def test_random_fault_trees_agree_with_brute_force(gates):
    for seed in range(100):
        model = random_tree(Random(seed), gates)
        assert_agrees(model, analyse(model, **EVERYTHING))


def test_random_two_state_charts_agree_with_brute_force():
    for seed in range(40):
        random = Random(seed)
        model = random_chart(random, random.choices([1, 1, 2, 5, 10, 11], k=6))
        assert_agrees(model, analyse(model, **EVERYTHING))


@pytest.mark.parametrize("kind", range(1, 18))
def test_random_charts_of_each_operator_agree_with_brute_force(kind):
    for seed in range(10):
        random = Random(100 * kind + seed)
        kinds = [random.randint(1, 17), kind, random.randint(1, 17), random.choice([2, 6, 10, 14, 16])]
        model = random_chart(random, kinds)
        assert_agrees(model, analyse(model, **EVERYTHING))
