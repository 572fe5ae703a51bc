import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hubopt.common.dominance import hypervolume
from hubopt.studies.indicators import Scaling, coverage, mann_whitney, non_dominated, proximity, union_shares


def points(*rows):
    return np.array(rows, float)


def test_proximity_goes_from_the_reference_to_what_was_found():
    reference, found = points((0, 0), (3, 4), (6, 8)), points((0, 0))
    assert proximity(reference, found) == 5
    assert proximity(found, reference) == 0


def test_hypervolume_stops_at_the_nadir():
    assert hypervolume(points((0, 0.5), (0.5, 0), (0.6, 0.6), (-1, 2))) == 0.75
    assert hypervolume(points((0.5, 0.5, 0.5))) == 0.125
    assert hypervolume(points((0, 1), (1, 0))) == 0


def test_scaling_turns_profits_into_losses_and_survives_a_front_of_one_point():
    assert Scaling.between(np.array([100.0, 10]), np.array([60.0, 8]))(points((90, 8))).tolist() == [
        [0.25, 1]
    ]
    alone = Scaling.between(np.array([50.0, 0]), np.array([50.0, 0]))
    assert alone(points((50, 0), (75, 0.5))).tolist() == [[0, 0], [0.5, 0.5]]


@given(st.integers(0, 10**6), st.integers(2, 3))
def test_the_c_measure_counts_weakly_dominated_points(seed, objectives):
    first, second = np.random.default_rng(seed).integers(0, 5, (2, 6, objectives)).astype(float)
    covered = [any(all(a <= b) for a in first) for b in second]
    assert coverage(first, second) == pytest.approx(sum(covered) / 6)


def test_a_point_that_two_fronts_hold_counts_for_both_in_the_union():
    fronts = [points((0, 3), (1, 1), (4, 1)), points((1, 1), (3, 0), (0.5, 2)), points((5, 5))]
    assert union_shares(fronts) == [0.5, 0.75, 0]


def test_the_rank_test_is_exact_for_small_samples_and_finds_nothing_in_equal_ones():
    assert mann_whitney([1, 2, 3, 4, 5], [6, 7, 8, 9, 10]) == pytest.approx(2 / 252)
    assert mann_whitney([1, 1], [1, 1, 1]) == 1


@pytest.mark.parametrize("indicator", [non_dominated, hypervolume])
def test_a_nan_is_refused(indicator):
    with pytest.raises(ValueError, match="finite"):
        indicator(points((0.5, np.nan), (0.2, 0.2)))
