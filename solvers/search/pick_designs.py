"""From an envelope to a frontier: choose the levels, draw a design at each, and state the guarantee."""

import statistics
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.common.errors import InfeasibleError
from hubopt.common.words import figure
from hubopt.model.design import Design
from hubopt.model.frontier import Frontier, Proof, Status
from hubopt.model.limits import limits_in_words
from hubopt.model.problem import Problem
from hubopt.model.solutions import Solution, assemble_designs
from hubopt.solvers.control import Control
from hubopt.solvers.options import MOST_POINTS, Options
from hubopt.solvers.search.envelope import Stretch, arc_lengths, spread
from hubopt.solvers.search.guarantee import cost_bound, drawn_bound, gap, stretch_scales
from hubopt.solvers.search.state import Search

# Drawing may go on for this long after a time limit or Ctrl-C.
_GRACE_SECONDS = 0.5


class Picked(NamedTuple):
    """Designs, perhaps none; a cost that no design gets under; and whether no efficient one is missing."""

    designs: tuple[Design, ...]
    least_cost: float | None
    complete: bool = False
    notes: tuple[str, ...] = ()


def leaving_time_to_pick(search: Search, options: Options) -> AbstractContextManager[None]:
    """Stop the search early enough for its designs to be drawn within the time limit."""
    a_design = len(search.problem.network.pairs.flow) * (40 + 5 * search.rules.p) * 1e-9
    limit = search.control.time_limit
    return search.control.until(limit - min(options.most_points * a_design, 0.3 * limit))


def choose_levels(stretches: Sequence[Stretch], scales: Floats, points: int, *, split: bool) -> list[Floats]:
    """Falling levels for each stretch: both its ends, and the rest evenly along the scaled curve.

    Where `points` allows, every vertex is among them. 0 asks for all vertices, up to the cap.
    """
    lines = [stretch.points() for stretch in stretches]
    vertices = sum(map(len, lines))
    budget = min(points or vertices + (0 if split else Options.points), MOST_POINTS)
    kept = [line[:, 1] if vertices <= budget else line[[0, -1], 1] for line in lines]
    free = max(budget - sum(len(np.unique(levels)) for levels in kept), 0)
    lengths = np.cumsum([0.0, *(arc_lengths(line, scales)[-1] for line in lines)])
    shares = np.diff(np.round(lengths / (lengths[-1] or 1.0) * free)).astype(int)
    return [
        np.union1d(levels, spread(line, share + 2, scales)[1:-1])[::-1]
        for line, levels, share in zip(lines, kept, shares, strict=True)
    ]


class _Pace:
    """Leaves out levels, evenly, when drawing them all would overrun the time limit or a Ctrl-C."""

    def __init__(self, control: Control, total: int) -> None:
        self._control, self._total, self._left = control, total, total
        self._deadline = max(control.time_limit, control.elapsed) + _GRACE_SECONDS
        # The median of the latest few, as a stretch's first design takes far longer than the rest.
        self._durations = deque([0.0] * 3, maxlen=7)
        self._credit = 0.0
        self.hurried = False

    def levels(self, levels: Floats) -> Iterator[float]:
        """A stretch's cheapest end is always drawn, and so is the far end of the whole frontier."""
        for number, level in enumerate(levels.tolist()):
            now = self._control.elapsed
            if self._control.interrupted:
                self._deadline = min(self._deadline, now + _GRACE_SECONDS)
            needed = statistics.median(self._durations) * self._left
            self._credit += min(max(self._deadline - now, 0.0) / max(needed, 1e-9), 1.0)
            self._left -= 1
            is_end = number == 0 or (number == len(levels) - 1 and now < self._deadline)
            if self._credit < 1 and not is_end and self._left:
                self.hurried = True
                continue
            self._credit = max(self._credit - 1, 0.0)
            self._control.progress.update("Drawing designs", 1 - self._left / self._total)
            yield level
            self._durations.append(self._control.elapsed - now)


def pick_designs(
    search: Search,
    options: Options,
    *,
    method: str,
    status: Status,
    bound: Sequence[Floats] = (),
    finish: Callable[[Picked], Picked] | None = None,
) -> Frontier:
    """The designs of a search's envelope, priced again.

    Status `proven` says that the envelope is exact. Otherwise `bound`, if given, lies under every design.
    `finish` may improve on the designs, which are only rounded where flows may not split.
    """
    problem, proven = search.problem, status == Status.PROVEN
    stretches = search.envelope.stretches()
    if not stretches:
        raise InfeasibleError(_no_design(search, proven=proven))
    scales = stretch_scales(stretches)
    levels = choose_levels(stretches, scales, options.points, split=problem.split)
    pace = _Pace(search.control, sum(map(len, levels)))

    def solutions() -> Iterator[Solution]:
        for stretch, its_levels in zip(stretches, levels, strict=True):
            yield from stretch.curve.solutions(pace.levels(its_levels), problem, scales[0] / scales[1])

    under = [stretch.points() for stretch in stretches] if proven else bound
    least = float(under[0][0, 0]) if under else None
    if proven and not problem.split:  # a whole flow may use a limit's tolerance
        least = float(stretches[0].curve.cost_at(search.envelope.pieces[-1].high))
    notes = ["Fewer designs are listed than were asked for, to stop in time."]
    picked = Picked(assemble_designs(problem, solutions()), least)
    if finish and not problem.split:
        picked = finish(picked)
    designs = picked.designs
    if not designs:
        raise InfeasibleError(_none_fits(problem, proven=picked.complete, tried=finish is not None))
    if pace.hurried or search.control.interrupted:
        status = search.control.stop_status
    proof = Proof.COMPLETE if picked.complete else Proof.SPLIT_FRONTIER
    return Frontier(
        problem,
        designs,
        method=method,
        status=status,
        proof=proof if status == Status.PROVEN else None,
        gap=0.0 if picked.complete else gap(designs, under, scales) if under else None,
        scales=dict(zip(problem.objectives, scales.tolist(), strict=True)),
        cost_bound=cost_bound(designs, picked.least_cost),
        bound=drawn_bound(under),
        notes=(*notes * pace.hurried, *picked.notes),
    )


def _none_fits(problem: Problem, *, proven: bool, tried: bool) -> str:
    limits = limits_in_words(problem.limit)
    if proven:
        return (
            f"No design exists with {limits}, as each pair's flow must take one route. "
            "Raise a limit, change p, or let flows take several routes with --split."
        )
    remedy = "allow more time with --time-limit" if tried else "let --method auto decide"
    return f"No design was found with {limits}; one may exist. Raise a limit, allow --split, or {remedy}."


def _no_design(search: Search, *, proven: bool) -> str:
    """Say what the limits are up against, from the families of the two ends."""
    problem = search.problem
    starts = search.router.starts(problem.rules, search.stopped)
    curves = [curve for hubs in starts for curve in search.router.curves(hubs, stop=search.stopped)]
    limits = limits_in_words(problem.limit)
    verdict = (
        f"No design exists with {limits}." if proven else f"No design was found with {limits}; one may exist."
    )
    cheapest = min(curves, key=lambda curve: curve.costs[-1])
    lowest = min(curves, key=lambda curve: curve.levels[0])
    ends = (cheapest.costs[-1], cheapest.levels[-1]), (lowest.costs[0], lowest.levels[0])
    known = dict.fromkeys(
        f"cost {figure(cost)} at {problem.objective} {figure(level)}" for cost, level in ends
    )
    return f"{verdict} Within reach: {', or '.join(known)}. Raise a limit, or change p."
