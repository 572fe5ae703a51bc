"""What every frontier promises, as assertions."""

import numpy as np
import pytest

from support.brute_force import price_routes


def points_of(frontier):
    return np.array([(design.cost, design.second) for design in frontier])


def assert_gap_is_true(frontier, others):
    """Some listed design is worse than each of the `others` by at most the gap, in both objectives."""
    scales = np.array([frontier.scales[objective] for objective in ("cost", frontier.problem.objective)])
    worse_by = ((points_of(frontier) - np.asarray(others)[:, None]) / scales).max(axis=2).min(axis=1)
    assert worse_by.max() <= frontier.gap + 1e-9


def assert_designs_are_sound(frontier, *, every=1):
    """Designs go from the cheapest up, none dominates another, and their routes give their values."""
    points = points_of(frontier)
    assert (np.diff(points[:, 0]) > 0).all() and (np.diff(points[:, 1]) < 0).all()
    for design in frontier.designs[::every]:
        np.testing.assert_allclose(price_routes(design), (design.cost, design.second), rtol=1e-9, atol=1e-9)


def assert_levels_are_exact(frontier, truth, *, levels):
    """With `levels`, each has the least cost there is; else every efficient point is listed."""
    if not (levels and frontier.problem.has_trade_off):
        assert (frontier.status, frontier.proof, frontier.gap) == ("proven", "complete", 0)
        np.testing.assert_allclose(points_of(frontier), truth, rtol=1e-9)
        return
    assert (frontier.status, frontier.proof) == ("proven", "levels")
    np.testing.assert_allclose(points_of(frontier)[[0, -1]], truth[[0, -1]], rtol=1e-9)
    for level in frontier.levels:
        least = truth[truth[:, 1] <= level.epsilon * (1 + 1e-12), 0].min(initial=np.inf)
        assert (np.inf if level.cost is None else level.cost) == pytest.approx(least, rel=1e-9)
