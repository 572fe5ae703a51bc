"""What every frontier promises, as assertions."""

import numpy as np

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
