"""The front door: check the options, pick the method, and add what every result records."""

import dataclasses
from collections.abc import Mapping

from hubopt.common.checks import check_kind
from hubopt.common.errors import InfeasibleError, InputError
from hubopt.common.progress import Cancel, Progress
from hubopt.model.frontier import Frontier, Status
from hubopt.model.given_designs import actual_design
from hubopt.model.limits import tolerance_notes
from hubopt.model.problem import Problem
from hubopt.model.settings import METHOD_SETTINGS
from hubopt.solvers.control import Control
from hubopt.solvers.options import Options
from hubopt.solvers.plan import plan
from hubopt.solvers.search.pick_designs import pick_designs
from hubopt.solvers.search.state import Search


def solve(
    problem: Problem,
    method: str = Options.method,
    *,
    points: int = Options.points,
    levels: int = Options.levels,
    level_time_limit: float | None = None,
    formulation: str = Options.formulation,
    solver: str = Options.solver,
    preset: str = Options.preset,
    set: Mapping[str, float | bool | str] | None = None,
    time_limit: float | None = None,
    gap: float = Options.gap,
    seed: int = Options.seed,
    threads: int | None = None,
) -> Frontier:
    """Find the frontier of a problem. Keywords match the options of `hubopt solve`.

    A time limit or Ctrl-C returns the best designs so far, and the frontier's `status` says so.
    Raises InfeasibleError if no design meets the rules.
    """
    keywords = locals()
    # A keyword that is at its default can't be told from one that was left out.
    chosen = {
        name: keywords[name] for name, row in METHOD_SETTINGS.items() if keywords[name] is not row.default
    }
    return find_frontier(problem, Options.of(chosen))


def find_frontier(
    problem: Problem, options: Options, progress: Progress | None = None, cancel: Cancel | None = None
) -> Frontier:
    check_kind(problem, Problem, wanted="solve takes a Problem, as in solve(Problem(network, p=3))")
    method = plan(problem, options.method).method.load()
    control = Control(
        time_limit=options.seconds_allowed, threads=options.thread_count, progress=progress, cancel=cancel
    )
    with control.running():
        current, notes = _todays_family(problem, options, control)
        try:
            frontier = method(problem, options, control)
        except InfeasibleError:
            control.cancel.check()
            raise
    notes += tolerance_notes(problem.limit, frontier)
    notes += options.ignored("fwea" if frontier.stages else frontier.method)
    return dataclasses.replace(
        frontier,
        seconds=control.elapsed,
        seed=options.seed,
        options={**options.recorded(), **frontier.options},
        notes=(*frontier.notes, *notes),
        current=current,
        actual=actual_design(problem),
    )


def _todays_family(problem: Problem, options: Options, control: Control) -> tuple[Frontier | None, list[str]]:
    if not problem.current:
        return None, []
    try:
        today = problem.with_hubs(problem.current)
    except (InfeasibleError, InputError) as error:
        return None, [f"Today's hubs can't be priced. {error}"]
    with control.until(control.time_limit / 10):
        search = Search(today, control)
        search.add(today.rules.best_hubs(search.tables.fixed))
        status = Status.PROVEN if search.settled else control.stop_status
        return pick_designs(search, options, method="branch", status=status), []
