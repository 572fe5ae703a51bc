"""Running a study: methods × cases × seeds, against a reference frontier."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from hubopt.common.errors import InputError
from hubopt.common.progress import Progress
from hubopt.runner.running import Runner
from hubopt.studies.cases import Trial, run_orders
from hubopt.studies.findings import Findings, require_a_front
from hubopt.studies.hub_runs import HubCase, score_hub_case
from hubopt.studies.lq_fits import Fit, FitRequest, fit_all
from hubopt.studies.own_fronts import read_own_front
from hubopt.studies.study_file import Study
from hubopt.studies.study_report import study_findings

_MOST_FAMILIES = 8


def run_study(study: Study, runner: Runner, out: Path) -> Findings:
    for name, why in study.infeasible.items():
        runner.progress.note(f"{name}: {why}")
    cases = [HubCase.of(name, problem) for name, problem in study.problems.items()]
    orders = [case.order(case.reference, study.reference) for case in cases]
    for case in cases:
        for label, settings in study.methods.items():
            if "fronts" in settings:
                _read_own(study, case, case.add_trials(label, study.seeds), runner.progress)
            else:
                orders += case.add_runs(label, study.seeds, settings)
    if len(orders) == len(cases):  # a reference can take long, and there may be nothing to score
        require_a_front(cases)
    run_orders(orders, runner, out)
    require_a_front(cases)
    for case in cases:
        score_hub_case(case)
    return study_findings(study, cases, _fits(cases, runner, out))


def _read_own(study: Study, case: HubCase, trials: Iterable[Trial], progress: Progress) -> None:
    for trial in trials:
        try:
            trial.finish(read_own_front(study.own_front(trial.method, case.name, trial.seed), case.problem))
        except InputError as error:
            trial.message = str(error)
            progress.note(f"{case.name}, {trial.method}, seed {trial.seed} failed: {error}")


def _fits(cases: Sequence[HubCase], runner: Runner, out: Path) -> dict[str, list[Fit]]:
    """Lq curves for the reference's hub sets; of many, for those that hold most of its designs."""
    wanted = []
    for case in cases:
        if reference := case.reference.front:
            sizes = Counter(reference.hubs)
            largest = dict(sizes.most_common(_MOST_FAMILIES))
            wanted.append(FitRequest(case.name, case.problem, [hubs for hubs in sizes if hubs in largest]))
    return {families.name: fits for families, fits in zip(wanted, fit_all(wanted, runner, out), strict=True)}
