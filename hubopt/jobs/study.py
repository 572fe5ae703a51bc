"""Running a study or a validation suite, and writing its folder. The runner holds progress and cancel."""

import importlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hubopt.common.files import REPORT_FILE
from hubopt.model.study.results import StudyResult, SuiteResult
from hubopt.reports.blocks.document import write_document
from hubopt.reports.blocks.tables import write_csv
from hubopt.reports.study.files import StudyReport, table_files, write_fronts
from hubopt.reports.study.study_page import study_report
from hubopt.reports.study.suite_page import suite_report
from hubopt.runner.running import Runner
from hubopt.runner.saving import save
from hubopt.storage.studies import write_study
from hubopt.studies.study import run_study
from hubopt.studies.study_file import read_study
from hubopt.studies.suites.protocol import Protocol


def study(file: Path, runner: Runner, out: Path) -> StudyReport:
    result = run_study(read_study(file, runner.progress), runner, out)
    return _write(study_report(result), result, out)


def validate(suite: str, protocol: Mapping[str, Any], runner: Runner, out: Path) -> StudyReport:
    wanted = Protocol(**protocol)
    result = importlib.import_module(f"hubopt.studies.suites.{suite}").run_suite(wanted, runner, out)
    return _write(suite_report(result), result, out)


def _write(report: StudyReport, result: StudyResult | SuiteResult, out: Path) -> StudyReport:
    write_study(result, out)
    for name, table in report.sheets.items():
        write_csv(table, out / name)
    for case in result.cases:
        write_fronts(case, out)
    # Saved like a run, so that no table of an earlier report stays among these.
    save(out / "tables", "tables", dict(table_files(report.document)))
    write_document(report.document, out / REPORT_FILE)
    return report
