import math

import moocore
import numpy as np
import pytest

from hubopt import InputError, minimize

SQUARE = [(0, 1), (0, 1)]


def two_wells(x):
    return (x**2).sum(), ((x - 1) ** 2).sum()


def distance_to_front(objectives):
    along = np.linspace(0, 1, 500)
    return moocore.igd(objectives, 3 * np.column_stack([along**2, (1 - along) ** 2]))


def test_the_rows_are_non_dominated_within_bounds_and_priced_by_the_function():
    found = minimize(two_wells, [(-2, 2)] * 3, evaluations=5000)
    assert moocore.is_nondominated(found.objectives).all() and (np.abs(found.x) <= 2).all()
    np.testing.assert_array_equal(found.objectives, [two_wells(x) for x in found.x])
    assert distance_to_front(found.objectives) < 0.025
    with pytest.raises(ValueError, match="read-only"):
        found.x[0] = 0


@pytest.mark.parametrize("unit", [1000, 1e-9])
def test_an_objectives_unit_does_not_matter(unit):
    def mean_distance(units):
        runs = [
            minimize(lambda x: np.multiply(two_wells(x), units), [(-2, 2)] * 3, evaluations=3000, seed=seed)
            for seed in range(3)
        ]
        return np.mean([distance_to_front(run.objectives / units) for run in runs])

    assert mean_distance([1, unit]) == pytest.approx(mean_distance([1, 1]), rel=0.1)


@pytest.mark.parametrize("preset", ["tuned", "thesis"])
@pytest.mark.parametrize("budget", [1, 2, 81, 85, 90, 501])
def test_the_function_is_called_exactly_as_often_as_allowed(preset, budget):
    calls = []
    found = minimize(lambda x: calls.append(x) or two_wells(x), SQUARE, evaluations=budget, preset=preset)
    assert len(calls) == found.evaluations == budget


def test_a_function_that_changes_its_argument_does_no_harm():
    def careless(x):
        values = two_wells(x)
        x[:] = 99
        return values

    assert minimize(careless, SQUARE, evaluations=300).x.max() <= 1


def test_fixed_variables_stay_and_a_single_point_ends_the_run():
    assert set(minimize(two_wells, [(0, 1), (0.3, 0.3)], evaluations=300).x[:, 1]) == {0.3}
    found = minimize(two_wells, [(2, 2)])
    assert found.x.tolist() == [[2]] and found.evaluations < 100


def test_huge_penalties_and_a_constant_objective_are_coped_with():
    def fenced(x):
        return (1e200, 1e200, 7) if x[0] > 0.5 else (x[0], 1 - x[0] + x[1], 7)

    found = minimize(fenced, SQUARE, evaluations=3000, population=20)
    assert len(found.x) == 20 and found.x[:, 1].max() < 0.05
    assert found.x[0, 0] < 0.02 and 0.48 < found.x[-1, 0] <= 0.5


def test_starts_join_the_population():
    found = minimize(two_wells, [(-9, 9)] * 8, evaluations=100, starts=[[0] * 8, [1] * 8])
    assert found.objectives[[0, -1]].tolist() == [[0, 8], [8, 0]]


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda x: (math.nan, 1), r"returned \(nan, 1\) at x = \[0\..*finite"),
        (lambda x: (1, math.inf), "finite"),
        (lambda x: (1, None), "finite"),
        (lambda x: 1.0, "two or more numbers"),
        (lambda x: [[1, 2]], "two or more numbers"),
        (lambda x: (1, [2, 3]), "two or more numbers"),
        (lambda x: ("1", "2"), "two or more numbers"),
        (lambda x: (1j, 2), "two or more numbers"),
        (lambda x: None, "returned None"),
        (lambda x: [1] * (2 + (x[0] > 0.5)), "objectives before"),
        (lambda x: 1 / 0, r"raised ZeroDivisionError.* at x = \["),
        ("zdt1", "takes a function"),
    ],
)
def test_a_faulty_function_gets_a_clear_error(function, words):
    with pytest.raises(InputError, match=words):
        minimize(function, SQUARE, evaluations=200)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"bounds": (0, 1)}, "pair for each variable"),
        ({"bounds": []}, "pair for each variable"),
        ({"bounds": [(0, 1), (2, 1)]}, r"bounds\[1\]"),
        ({"bounds": [(0, math.inf)]}, r"bounds\[0\]"),
        ({"evaluations": 0}, "evaluations"),
        ({"seed": -1}, "seed"),
        ({"preset": "theses"}, 'Did you mean "thesis"'),
        ({"alpha": 2}, "from 0 to 1"),
        ({"population": 1}, "population"),
        ({"starts": [[0, 0, 0]]}, "row of 2 numbers"),
        ({"starts": [[0, 2]]}, "outside the bounds"),
    ],
)
def test_a_wrong_argument_is_named(settings, words):
    with pytest.raises(InputError, match=words):
        minimize(two_wells, **{"bounds": SQUARE, **settings})
