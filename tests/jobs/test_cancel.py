"""A job stops when it is cancelled, in any thread and with no signal."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import hubopt
from hubopt.common.progress import Cancel, Progress
from hubopt.instances.tables.messages import Messages
from hubopt.jobs.check import check
from hubopt.jobs.compare import run_comparison
from hubopt.jobs.export import export
from hubopt.jobs.solve import solve
from hubopt.runner.running import Runner
from hubopt.scenarios.scenario_file import read_scenario_file


class CancelAt(Progress):
    def __init__(self, task):
        self.task, self.cancel = task, Cancel()

    def update(self, task, share=None):
        if task.startswith(self.task):
            self.cancel.request()


def in_a_thread(job, *arguments, **keywords):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(job, *arguments, **keywords).result()


def test_a_cancelled_solve_saves_the_best_so_far_and_prints_nothing(tmp_path, capfd):
    progress, settings = CancelAt("Searching"), {"network": "random60", "p": 6, "out": tmp_path}
    saved = in_a_thread(solve, settings, progress=progress, cancel=progress.cancel)
    assert hubopt.read_result(saved.result).status == "interrupted" and saved.report.is_file()
    assert capfd.readouterr() == ("", "")
    with pytest.raises(KeyboardInterrupt):
        in_a_thread(export, tmp_path, tmp_path / "all.xlsx", progress=progress, cancel=progress.cancel)
    assert not (tmp_path / "all.xlsx").exists()


def test_a_cancelled_comparison_ends_its_workers_and_writes_no_comparison(tmp_path):
    progress, file = CancelAt("Scenarios"), read_scenario_file({"network": "random300", "p": 12})
    with pytest.raises(KeyboardInterrupt):
        in_a_thread(run_comparison, file, Runner(jobs=1, progress=progress, cancel=progress.cancel), tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_a_cancelled_check_gives_no_network():
    progress = CancelAt("Reading")
    with pytest.raises(KeyboardInterrupt):
        in_a_thread(check, {"network": "turkey"}, Messages(), progress=progress, cancel=progress.cancel)
