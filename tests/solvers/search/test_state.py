import numpy as np
from hypothesis import given

from hubopt.solvers.control import Control
from hubopt.solvers.routers.curve import Curve
from hubopt.solvers.search.state import Search
from support import brute_force
from support.networks import problems


@given(problems(nodes=(2, 5), pairs=4, objective="access"))
def test_the_envelope_takes_families_that_are_not_convex(problem):
    """A router that hands in each family's unsplit points gives the complete unsplit frontier."""
    search = Search(problem, Control())
    search.router.curves = lambda hubs, **_: [
        Curve(hubs, np.array([level]), np.array([cost]))
        for cost, level in brute_force.family_points(problem, hubs)
    ]
    for hubs in brute_force.hub_sets(problem):
        search.add(hubs)
    found = np.vstack([stretch.points() for stretch in search.envelope.stretches()])
    np.testing.assert_allclose(found, brute_force.unsplit_frontier(problem), rtol=1e-9, atol=1e-9)
