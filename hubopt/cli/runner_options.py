"""The options of the commands that do many runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from hubopt.cli.groups import options_in
from hubopt.common.files import check_writable

if TYPE_CHECKING:
    from hubopt.runner.running import Runner

_option = options_in("Running")


@dataclass(frozen=True)
class RunnerOptions:
    out: Annotated[
        Path | None,
        _option("Where results go; by default under results/. A second start resumes there.", "FOLDER"),
    ] = None
    jobs: Annotated[int | None, _option("Runs at a time; by default one a core.", "N")] = None
    scheduler: Annotated[str | None, _option("Run on the Dask cluster at this address.", "ADDRESS")] = None
    quiet: Annotated[bool, _option("Show no progress.", None, "--quiet")] = False

    def folder(self, name: str) -> Path:
        folder = self.out or Path("results", name)
        check_writable(folder)
        return folder

    @contextmanager
    def running(self) -> Iterator["Runner"]:
        """The runner that the options ask for, with progress on the terminal."""
        from hubopt.cli.console import note, progress_display
        from hubopt.common.progress import sigterm_as_interrupt
        from hubopt.runner.running import Runner

        try:
            with sigterm_as_interrupt(), progress_display(quiet=self.quiet) as progress:
                yield Runner(jobs=self.jobs, scheduler=self.scheduler, progress=progress)
        except KeyboardInterrupt:
            note("Interrupted. Finished runs are saved, and the same command resumes.")
            raise
