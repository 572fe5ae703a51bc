"""After a search found no design: how far each limit would have to give, and what else would meet them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from hubopt.common.errors import InfeasibleError, InputError
from hubopt.common.tolerances import at_most
from hubopt.common.words import count
from hubopt.model.design import Design
from hubopt.model.limits import broken_limits
from hubopt.model.measures import COST, MEASURES, Measure
from hubopt.model.problem import Problem
from hubopt.solvers.control import Control
from hubopt.solvers.routers.router import Care
from hubopt.solvers.search import local_search
from hubopt.solvers.search.envelope import Stretch
from hubopt.solvers.search.proof import ANY_DESIGN, EnvelopeProof
from hubopt.solvers.search.state import Search
from hubopt.solvers.search.tree import HubSetTree
from hubopt.solvers.unmet.words import limit_option

# The explanation may take this long, and at least this long beyond a time limit.
_MOST_SECONDS, _LEAST_SECONDS = 15.0, 2.0
_MORE_HUBS = 3


class Least(NamedTuple):
    """The least value of a measure that a design was found with, if any; and whether none has less."""

    value: float | None
    proven: bool


def explain_unmet_limits(problem: Problem, message: str, run: Control) -> str:
    """Keeps the first sentence of a method's message, which says whether none exists or was found."""
    seconds = min(max(run.remaining, _LEAST_SECONDS), _MOST_SECONDS)
    control = Control(time_limit=seconds, threads=run.threads, progress=run.progress, cancel=run.cancel)
    sentences, unhelpful = [re.split(r"(?<=\.) ", message)[0]], []
    with control.running():
        for number, name in enumerate(problem.limit):
            with control.until(control.elapsed + 0.7 * control.remaining / (len(problem.limit) - number)):
                least = _least(problem, MEASURES[name], control)
            if least.value is not None and at_most(least.value, problem.limit[name]):
                return (
                    f"{sentences[0]} A further search did find one: try --objective {name}, or --method auto."
                )
            if least.value is not None:
                sentences.append(_how_far(problem, MEASURES[name], least.value, proven=least.proven))
            elif least.proven and len(problem.limit) > 1:
                unhelpful.append(name)
        if unhelpful:
            sentences.append(f"Dropping the limit on {' or on '.join(unhelpful)} alone would not be enough.")
        if others := list(_other_ways(problem, control)):
            sentences.append(
                f"The limit{'s' * (len(problem.limit) > 1)} can be met with {', or with '.join(others)}."
            )
    run.cancel.check()
    return " ".join(sentences) if len(sentences) > 1 else message


def _how_far(problem: Problem, measure: Measure, value: float, *, proven: bool) -> str:
    start = "Within the other limits, the" if len(problem.limit) > 1 else "The"
    verdict = f"{measure.words} can't be under" if proven else f"best {measure.words} found is"
    reached = measure.text_with_unit(value, problem.units)
    return f"{start} {verdict} {reached}; {limit_option(measure, value)} can be met."


def _least(problem: Problem, measure: Measure, control: Control) -> Least:
    others = {name: most for name, most in problem.limit.items() if name != measure.name}
    try:
        search = Search(
            problem.replace(network=problem.network, objective=measure.name, limit=others), control
        )
    except InfeasibleError:
        return Least(None, proven=True)
    proof = EnvelopeProof(search)
    if measure is COST:
        proof.warm_up()
        proven = proof.run() and not any(search.care)
    else:
        with search.sketching():
            local_search.start(search)
        search.take_care(Care(cost=ANY_DESIGN.cost))  # only a lower level is of interest
        proven = not search.stopped() and HubSetTree(search, search.outline, search.offer).run()
    if not (stretches := search.envelope.stretches()):
        return Least(None, proven)
    return _priced_end(search, measure, stretches[-1], others, proven=proven)


def _priced_end(
    search: Search, measure: Measure, end: Stretch, others: dict[str, float], *, proven: bool
) -> Least:
    """Whole flows may not reach the end of a curve."""
    level = end.high if measure is COST else end.low
    solution = next(end.curve.solutions([level], search.problem, 1.0))
    values = Design.priced(search.problem, solution.routing).measures
    reached = float(end.curve.cost_at(level)) if measure is COST else level
    if broken_limits(others, values):
        return Least(None, proven=False)
    return Least(values[measure.name], proven and at_most(values[measure.name], reached))


def _other_ways(problem: Problem, control: Control) -> Iterator[str]:
    """Changes under which a quick search finds a design."""
    most = problem.rules.counts[-1]
    for more in range(most + 1, most + 1 + _MORE_HUBS):
        if _has_design(problem, control, p=more, capacities=problem.capacities):
            yield count(more, "hub")
            break
    if problem.is_single and _has_design(problem, control, allocation="multiple"):
        yield "--allocation multiple"
    if not problem.may_go_direct[problem.network.flows > 0].all():
        rate = problem.collection if problem.direct is None else problem.direct
        if _has_design(problem, control, direct=rate, direct_min_flow=0):
            yield "--direct" if problem.direct is None else "a lower --direct-min-flow"


def _has_design(problem: Problem, control: Control, **changes: Any) -> bool:
    with suppress(InfeasibleError, InputError):
        if not control.stopped:
            search = Search(problem.replace(network=problem.network, objective=COST.name, **changes), control)
            with search.sketching():
                local_search.start(search)
            ends = search.envelope.stretches()
            return (
                bool(ends)
                and _priced_end(search, COST, ends[0], dict(problem.limit), proven=False).value is not None
            )
    return False
