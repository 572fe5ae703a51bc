"""Solving a problem, or one hub set of it, and saving the result."""

import hashlib
import re
from pathlib import Path
from typing import NamedTuple

from hubopt.common.errors import InfeasibleError, InputError
from hubopt.common.files import REPORT_FILE, check_writable
from hubopt.common.progress import Cancel, Progress
from hubopt.instances.settings import build_network, build_problem, input_notes
from hubopt.model.frontier import Frontier
from hubopt.model.network import Network
from hubopt.model.problem import Problem
from hubopt.model.rules import Sites, only_hubs, site_ids, site_labels
from hubopt.model.settings import Settings
from hubopt.solvers.options import Options
from hubopt.solvers.solve import find_frontier
from hubopt.storage.results import RESULT_FILE, write_result


class SavedResult(NamedTuple):
    frontier: Frontier
    result: Path
    report: Path | None


def solve(settings: Settings, hubs: Sites = None, *, progress: Progress, cancel: Cancel) -> SavedResult:
    """With `hubs`, evaluate that hub set alone. A cancel during the search saves the best so far."""
    options, problem = Options.of(settings), _read_problem(settings, hubs, progress)
    folder = Path(settings.get("out") or _default_folder(problem, options))
    check_writable(folder)
    cancel.check()
    frontier, report = find_frontier(problem, options, progress, cancel), folder / REPORT_FILE
    if (folder / RESULT_FILE).exists():
        report.unlink(missing_ok=True)  # it shows the result that is about to be replaced
    result = write_result(frontier, folder)
    if settings.get("no_report"):
        return SavedResult(frontier, result, None)
    from hubopt.reports.result.page import write_report  # folium is slow to import

    progress.update("Writing the report")
    write_report(frontier, report)
    return SavedResult(frontier, result, report)


def write_model(settings: Settings, hubs: Sites, path: Path, *, progress: Progress) -> None:
    from hubopt.solvers.epsilon import model_file

    Options.of(settings)  # a wrong option is refused even where it plays no part
    model_file.write_model(_read_problem(settings, hubs, progress), path)


def _read_problem(settings: Settings, hubs: Sites, progress: Progress) -> Problem:
    network = build_network(settings)
    if hubs is not None:
        network = network.including(site_labels(network, hubs))
        settings = {**settings, **only_hubs(_checked_hubs(network, hubs, settings))}
    problem = build_problem(settings, network=network)
    for text in input_notes([problem]):
        progress.input_note(text)
    return problem


def _checked_hubs(network: Network, hubs: Sites, settings: Settings) -> tuple[str, ...]:
    ids = site_ids(network, hubs, where="--hubs")
    if not ids:
        raise InputError("--hubs names no site. Give some, as in --hubs A,B,C.")
    if settings.get("p") not in (None, len(ids)):
        raise InputError(f"--hubs names {len(ids)} sites, but -p is {settings['p']}. Leave -p out.")
    if missing := set(site_ids(network, settings.get("require"), where="require")) - set(ids):
        raise InfeasibleError(
            f"No design exists: {', '.join(sorted(missing))} is required, but is not in --hubs."
        )
    return ids


def _default_folder(problem: Problem, options: Options) -> Path:
    """Named after the run. Its last letters change with the input or a setting, so no result is lost."""
    network, settings = problem.network, problem.settings()
    digest = hashlib.sha256(repr((settings, options, network.ids)).encode())
    site_arrays = problem.site_costs, problem.capacities, problem.rules.allowed
    for values in (network.flows, network.distances, *site_arrays):
        digest.update(b"" if values is None else values.tobytes())
    name = re.sub(r"[^\w-]+", "-", network.name).strip("-")[:40] or "network"
    return Path("results") / f"{name}-p{settings['p']}-{problem.objective}-{digest.hexdigest()[:6]}"
