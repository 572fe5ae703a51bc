"""The work of `solve` and `evaluate`: solve, save, then tell."""

import hashlib
import re
import sys
from pathlib import Path

from hubopt.cli.console import note, progress_display, say
from hubopt.cli.frontier_table import print_frontier, warn_of_overload
from hubopt.cli.solve_options import OutputOptions
from hubopt.common.files import REPORT_FILE, check_writable
from hubopt.common.words import WARNING
from hubopt.instances.settings import problem_warnings
from hubopt.model.frontier import Status
from hubopt.model.problem import Problem
from hubopt.solvers.options import Options
from hubopt.solvers.solve import find_frontier
from hubopt.storage.results import RESULT_FILE, write_result


def default_folder(problem: Problem, options: Options) -> Path:
    """Named after the run. Its last letters change with the input or a setting, so no result is lost."""
    network = problem.network
    digest = hashlib.sha256(repr((problem.settings(), options, network.ids)).encode())
    for values in (
        network.flows,
        network.distances,
        problem.fixed_costs,
        problem.capacities,
        problem.rules.allowed,
    ):
        digest.update(b"" if values is None else values.tobytes())
    name = re.sub(r"[^\w-]+", "-", network.name).strip("-")[:40] or "network"
    return Path("results") / f"{name}-p{problem.p}-{problem.objective}-{digest.hexdigest()[:6]}"


def solve_and_show(problem: Problem, options: Options, output: OutputOptions) -> None:
    for text in (*problem.network.notes, *problem_warnings(problem)):
        note(text, "yellow" if text.startswith(WARNING) else "dim")
    if output.write_model:
        from hubopt.solvers.epsilon.model_file import write_model

        write_model(problem, output.write_model)
        say(f"Model: {output.write_model}")
        return
    folder = output.out or default_folder(problem, options)
    check_writable(folder)
    report = folder / REPORT_FILE
    with progress_display(quiet=output.quiet) as progress:
        frontier = find_frontier(problem, options, progress)
        if (folder / RESULT_FILE).exists():
            report.unlink(missing_ok=True)  # it shows the result that is about to be replaced
        result = write_result(frontier, folder)
        if not output.no_report:
            from hubopt.reports.result.page import write_report

            progress.update("Writing the report")
            write_report(frontier, report)
    for text in frontier.notes:
        note(text)
    warn_of_overload(frontier)
    if output.json:
        sys.stdout.write(result.read_text(encoding="utf-8"))
    else:
        print_frontier(frontier)
        say(f"Result: {result}")
        if not output.no_report:
            say(f"Report: {report}")
    if frontier.status == Status.INTERRUPTED:
        raise SystemExit(130)
