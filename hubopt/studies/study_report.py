"""A study's report and its table of runs."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from hubopt.common.words import count
from hubopt.reports.blocks.document import Block, Details, Document, Heading, Notice
from hubopt.reports.blocks.tables import Cell, Table
from hubopt.studies.cases import REFERENCE, Trial
from hubopt.studies.findings import Findings, run_record, sheet
from hubopt.studies.hub_runs import FIXED_OPTIONS, HubCase, run_options
from hubopt.studies.hub_sections import HUB_INDICATORS, HUB_SCORING, hub_section, unproven_references
from hubopt.studies.lq_fits import FIT_COLUMNS, FIT_NOTE, Fit, fit_chart
from hubopt.studies.own_fronts import doubtful_fronts
from hubopt.studies.sections import brief_summary, failures, rank_tests, summary_table, winners
from hubopt.studies.study_file import Study

_HEADS = ("Case", "Method")
_RUN_COLUMNS = (
    *("case", "method", "seed", "status", "reference_status", "seconds"),
    *("proximity", "hypervolume", "hub_sets_found", "hub_sets_total"),
    *("proximity_back", "proximity_missed", "hypervolume_share", "location_seconds", "allocation_seconds"),
    "reference_seconds",
)


def study_findings(study: Study, cases: Sequence[HubCase], fits: Mapping[str, Sequence[Fit]]) -> Findings:
    summary = summary_table(cases, _HEADS, HUB_INDICATORS)
    described = {REFERENCE: study.reference, **study.methods}
    methods = [[label, _in_words(settings)] for label, settings in described.items()]
    blocks: list[Block] = [Notice(f"Case {name}: {why}") for name, why in study.infeasible.items()]
    blocks += [*failures(cases, _HEADS), Table("Methods", ["Name", "Settings"], methods)]
    blocks += [Heading("Results"), HUB_SCORING, summary, *rank_tests(cases, _HEADS[0])]
    for case in cases:
        blocks += _case_blocks(case, fits.get(case.name, ()))
    size = f"{count(len(study.methods), 'method')} on {count(len(cases), 'case')}"
    size += f", with {count(len(study.seeds), 'seed')}."
    lead = [size, *winners(cases, "hypervolume", "case"), *winners(cases, "proximity", "case")]
    credits = [credit for credit in dict.fromkeys(case.problem.network.credit for case in cases) if credit]
    document = Document(
        f"{study.path.stem}: methods against a reference frontier",
        [*lead, *unproven_references(cases), *doubtful_fronts(cases)],
        blocks,
        kicker="Study",
        credits=credits,
    )
    records = [_record(study, case, trial) for case in cases for trial in case.trials]
    records += _infeasible_records(study)
    return Findings(document, brief_summary(cases, _HEADS), cases, {"runs.csv": sheet(records, _RUN_COLUMNS)})


def _case_blocks(case: HubCase, fits: Sequence[Fit]) -> list[Block]:
    charts = [fit_chart(f"{case.name}: families and their Lq curves", case.problem, fits)] if fits else []
    heading, *blocks = hub_section(case, charts)
    settings = _in_words(
        {key: value for key, value in case.problem.settings().items() if value or _is_zero(value)}
    )
    table = Table(f"{case.name}: Lq curves", FIT_COLUMNS, [fit.row() for fit in fits], note=FIT_NOTE)
    closeness = Details("How close the Lq curves are", [table])
    return [heading, f"{settings}.", *blocks, *([closeness] if fits else [])]


def _is_zero(value: object) -> bool:
    return value == 0 and value is not False


def _record(study: Study, case: HubCase, trial: Trial) -> dict[str, Cell]:
    settings = dict(study.methods[trial.method])
    if "fronts" not in settings:
        settings = {**run_options(settings).recorded(), **FIXED_OPTIONS}
        settings["solve_method"] = settings.pop("method")  # `method` is the label's column
    reference = case.reference.front
    return {
        "case": case.name,
        "method": trial.method,
        "seed": trial.seed,
        "reference_status": case.reference.status,
        "reference_seconds": reference.seconds if reference else None,
        "hub_sets_total": len(set(reference.hubs)) if reference else None,
        **run_record(case, trial),
        **dict(_flat({**study.cases[case.name], **case.problem.settings(), **settings})),
        **dict(_flat({REFERENCE: study.reference})),
    }


def _infeasible_records(study: Study) -> Iterator[dict[str, Cell]]:
    for (name, why), method, seed in product(study.infeasible.items(), study.methods, study.seeds):
        ending = {"status": "infeasible", "reference_status": "infeasible", "message": why}
        yield {"case": name, "method": method, "seed": seed, **ending, **dict(_flat(study.cases[name]))}


def _in_words(settings: Mapping[str, Any]) -> str:
    return ", ".join(f"{key} = {value}" for key, value in _flat(settings)) or "the defaults"


def _flat(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Cell]]:
    """A cell a setting: `limit.cost` for a member of a table, and commas between those of a list."""
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", ",".join(map(str, value)) if isinstance(value, list) else value
