from functools import cache
from random import Random

import pytest

from tests.models import analyse
from tests.optimise.oracle import all_designs, random_allocation

pytestmark = pytest.mark.usefixtures("merging")

CASES = [
    (shape, optimiser, seed)
    for shape, optimiser in [
        ("series", "dynamic_programming"),
        ("series", "branch_and_bound"),
        ("monotone", "branch_and_bound"),
        ("any", "branch_and_bound"),
    ]
    for seed in range(20)
]


@cache
def case(shape, seed):
    model, allocation = random_allocation(Random(f"{shape}{seed}"), shape)
    return model, allocation, all_designs(model, allocation)


def close(value):
    return pytest.approx(value, rel=1e-10, abs=1e-15)


@pytest.mark.parametrize(("shape", "optimiser", "seed"), CASES)
def test_the_best_design_is_the_best_of_all(shape, optimiser, seed):
    model, allocation, designs = case(shape, seed)
    result = analyse(model, allocation={**allocation, "optimiser": optimiser})["allocation"]
    assert result["feasible"] is bool(designs)
    if designs:
        assert result["optimal"]
        assert result["failure"] == close(min(failure for failure, _ in designs))
        assert result["failure_bound"] == close(result["failure"])
        uses = {name: close(float(amount)) for name, amount in result["uses"].items()}
        assert any(close(failure) == result["failure"] and uses == used for failure, used in designs)


@pytest.mark.parametrize(("shape", "optimiser", "seed"), CASES)
def test_a_target_gets_the_cheapest_design_and_then_the_most_reliable(shape, optimiser, seed):
    model, allocation, designs = case(shape, seed)
    target = min(0.99, max(0.01, round(1.02 - Random(seed).choice(designs)[0], 3))) + 1.7e-7 if designs else 0.5
    options = {**allocation, "optimiser": optimiser, "target": target, "minimise": "cost"}
    result = analyse(model, allocation=options)["allocation"]
    reaching = [(uses["cost"], failure) for failure, uses in designs if 1 - failure >= target]
    assert result["feasible"] is bool(reaching)
    if reaching:
        assert result["optimal"]
        assert (result["uses"]["cost"], result["failure"]) == (float(min(reaching)[0]), close(min(reaching)[1]))
    elif designs:
        assert result["reachable"]["failure"] == close(min(failure for failure, _ in designs))


@pytest.mark.parametrize(("shape", "optimiser", "seed"), CASES[::2])
def test_the_front_holds_every_design_that_no_other_beats(shape, optimiser, seed):
    model, allocation, designs = case(shape, seed)
    expected = []
    for cost, failure in sorted((uses["cost"], round(failure, 13)) for failure, uses in designs):
        if not expected or failure < expected[-1][1]:
            expected.append((float(cost), failure))
    result = analyse(model, allocation={**allocation, "optimiser": optimiser, "front": "cost"})["allocation"]
    assert [(point["uses"]["cost"], point["failure"]) for point in result.get("front", [])] == [
        (cost, pytest.approx(failure, abs=1e-12)) for cost, failure in expected
    ]
    assert result["optimal"] is bool(designs)


@pytest.mark.parametrize("shape", ["series", "monotone", "any"])
@pytest.mark.parametrize("seed", range(3))
def test_the_heuristic_finds_the_best_of_a_small_problem_under_a_true_bound(shape, seed):
    model, allocation, designs = case(shape, seed)
    result = analyse(model, allocation={**allocation, "optimiser": "local_search"})["allocation"]
    assert bool(result["feasible"]) is bool(designs)
    if designs:
        best = min(failure for failure, _ in designs)
        assert result["failure"] == close(best)
        assert result["failure_bound"] <= best * (1 + 1e-10) + 1e-15
