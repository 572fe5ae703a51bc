"""A record of each stage of a search: its time, its work, and the frontier as it stood afterwards."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.common.dominance import hypervolume
from hubopt.model.frontier import Frontier, Stage, Status
from hubopt.solvers.control import Control
from hubopt.solvers.search.envelope import Envelope, spread

# Enough points of a stretch for a hypervolume of three digits.
_SAMPLES = 1000


class StageLog:
    """Hypervolumes are filled in at the end, when the finished frontier gives their scale."""

    def __init__(self, control: Control) -> None:
        self._control, self._since = control, control.elapsed
        self._cut_short = False
        self._entries: list[tuple[Stage, Floats]] = []

    @property
    def status(self) -> Status:
        """Whether every watched stage ran its course."""
        return self._control.stop_status if self._cut_short else Status.APPROXIMATE

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Note whether the work inside met the deadline then in force."""
        yield
        self._cut_short |= self._control.stopped

    def record(
        self, name: str, evaluations: int, hub_sets: int, points: Floats, count: int | None = None
    ) -> None:
        """End a stage. `count` is the number of its points, where `points` are only a sample."""
        now = self._control.elapsed
        stage = Stage(name, now - self._since, evaluations, hub_sets, len(points) if count is None else count)
        self._entries.append((stage, points))
        self._since = now

    def record_envelope(self, name: str, evaluations: int, envelope: Envelope) -> None:
        """End a stage whose points are the vertices of exact curves."""
        samples, vertices = [np.empty((0, 2))], 0
        for stretch in envelope.stretches():
            line = stretch.points()
            levels = spread(line, _SAMPLES)
            samples.append(np.column_stack([stretch.curve.cost_at(levels), levels]))
            vertices += len(line)
        self.record(name, evaluations, len(envelope.hub_sets()), np.vstack(samples), vertices)

    def finish(self, name: str, evaluations: int, frontier: Frontier) -> Frontier:
        """End the last stage, which made this frontier, and return it with all the stages."""
        points = np.array([design.point for design in frontier])
        self.record(name, evaluations, len(frontier.hub_sets), points)
        ideal, scales = points.min(axis=0), np.ptp(points, axis=0)
        stages = (
            replace(stage, hypervolume=hypervolume(np.maximum(own - ideal, 0) / scales))
            if scales.all()
            else stage
            for stage, own in self._entries
        )
        return replace(frontier, stages=tuple(stages))
