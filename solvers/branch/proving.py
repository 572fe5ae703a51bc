"""`--method branch`: every family, with a proof."""

from hubopt.model.frontier import Frontier, Status
from hubopt.model.problem import Problem
from hubopt.solvers.branch.tree import HubSetTree
from hubopt.solvers.control import Control
from hubopt.solvers.families import local_search
from hubopt.solvers.families.drawing import draw_frontier, leaving_time_to_draw
from hubopt.solvers.families.search import Search
from hubopt.solvers.options import Options

_NEAREST_SITES = 12


def start_proof(search: Search) -> HubSetTree:
    """Find a good envelope by local search, and set up the tree that proves or improves it."""
    local_search.start(search)
    local_search.explore(search, _NEAREST_SITES)
    return HubSetTree(search, search.envelope.outline, search.offer)


def prove_envelope(search: Search) -> bool:
    """Make the search's envelope exact. Returns False if time ran out first."""
    return start_proof(search).run()


def solve_branch(problem: Problem, options: Options, control: Control) -> Frontier:
    search = Search(problem, control)
    with leaving_time_to_draw(search, options):
        tree = start_proof(search)
        proven = tree.run()
    if proven:
        return draw_frontier(search, options, method="branch", status=Status.PROVEN)
    return draw_frontier(search, options, method="branch", status=control.stop_status, bound=tree.bound())
