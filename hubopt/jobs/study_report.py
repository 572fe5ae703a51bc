"""Writing the page of a study or a suite again, from its folder alone."""

from pathlib import Path

from hubopt.model.study.results import StudyResult
from hubopt.reports.blocks.document import write_document
from hubopt.reports.study.study_page import study_document
from hubopt.reports.study.suite_page import suite_document
from hubopt.storage.studies import read_stored_study
from hubopt.storage.study_folders import StudyFolder


def write_study_report(folder: StudyFolder, path: Path) -> None:
    result = read_stored_study(folder)
    write_document(
        study_document(result) if isinstance(result, StudyResult) else suite_document(result), path
    )
