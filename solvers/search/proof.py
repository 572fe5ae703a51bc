"""`--method branch`: every family, with a proof."""

import math

from hubopt.common.arrays import Floats
from hubopt.model.frontier import Frontier, Status
from hubopt.model.problem import Problem
from hubopt.solvers.control import Control
from hubopt.solvers.options import Options
from hubopt.solvers.search import local_search
from hubopt.solvers.search.open_bound import open_bound
from hubopt.solvers.search.pick_designs import leaving_time_to_pick, pick_designs
from hubopt.solvers.search.state import Search
from hubopt.solvers.search.tree import HubSetTree


class EnvelopeProof:
    """Proves a search's envelope, improving it where it is wrong. It can pause and go on."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._tree: HubSetTree | None = None
        rules = search.rules
        self.is_trivial = rules.p in (rules.allowed.sum(), rules.required.sum())

    def warm_up(self) -> None:
        """A good envelope first makes the tree far smaller. It gets half of the time at most."""
        control = self._search.control
        local_search.start(self._search)
        with control.until(control.elapsed + control.remaining / 2):
            local_search.explore(self._search)

    def run(self, rounds: float = math.inf) -> bool:
        """Returns whether the envelope is now exact."""
        search = self._search
        if self.is_trivial:
            only_hubs = search.rules.best_hubs(search.tables.fixed)
            search.add(only_hubs)
            return only_hubs in search.settled
        if self._tree is None and not search.stopped():
            self._tree = HubSetTree(search, search.envelope.outline, search.offer)
        return self._tree is not None and self._tree.run(rounds)

    def bound(self) -> list[Floats]:
        """What no design gets under, as far as the proof has come."""
        return open_bound(self._search, self._tree.open_bounds()) if self._tree else []


def prove_envelope(search: Search) -> bool:
    """Make the search's envelope exact. Returns False if time ran out first."""
    proof = EnvelopeProof(search)
    proof.warm_up()
    return proof.run()


def solve_branch(problem: Problem, options: Options, control: Control) -> Frontier:
    search = Search(problem, control)
    proof = EnvelopeProof(search)
    with leaving_time_to_pick(search, options):
        proof.warm_up()
        proven = proof.run()
    if proven:
        return pick_designs(search, options, method="branch", status=Status.PROVEN)
    return pick_designs(search, options, method="branch", status=control.stop_status, bound=proof.bound())
