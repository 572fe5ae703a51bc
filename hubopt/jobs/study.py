"""Running a study or a validation suite, and writing its folder. The runner holds progress and cancel."""

import importlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hubopt.runner.running import Runner
from hubopt.studies.findings import Findings, write_findings
from hubopt.studies.study_file import read_study
from hubopt.studies.studying import run_study
from hubopt.studies.suites.protocol import Protocol


def study(file: Path, runner: Runner, out: Path) -> Findings:
    findings = run_study(read_study(file, runner.progress), runner, out)
    write_findings(findings, out)
    return findings


def validate(suite: str, protocol: Mapping[str, Any], runner: Runner, out: Path) -> Findings:
    wanted = Protocol(**protocol)
    findings: Findings = importlib.import_module(f"hubopt.studies.suites.{suite}").validate(
        wanted, runner, out
    )
    write_findings(findings, out)
    return findings
