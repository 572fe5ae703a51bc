"""Families beside the Lq curves that FWEA_loc takes for them: Figures 4.5 and 4.6 and Table 4.1."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.common.files import write_text
from hubopt.common.version import FORMAT
from hubopt.model.problem import Problem
from hubopt.reports.blocks.charts import Chart, Series
from hubopt.reports.blocks.palette import INK
from hubopt.reports.blocks.tables import Cell, Column
from hubopt.reports.result.chart import objective_axes
from hubopt.runner.running import Runner
from hubopt.runner.runs import Run
from hubopt.solvers.fwea.hub.lq import fit_family
from hubopt.solvers.options import Options
from hubopt.studies.cases import run_folder
from hubopt.studies.fronts import HubSet
from hubopt.studies.hub_runs import solved
from hubopt.studies.indicators import Scaling, proximity

_CURVE_POINTS = 101
_FAMILY_POINTS = 500
_FILE = "families.json"
FIT_COLUMNS = (
    Column("Hub set"),
    *(
        Column(head, digits=3)
        for head in ("q", "Family to Lq", "Lq to family", "Family to line", "Line to family")
    ),
)
FIT_NOTE = (
    "Mean distances to the nearest point, within the family's range, between its designs "
    f"(at most {_FAMILY_POINTS}) and {_CURVE_POINTS} points of the curve, or of the line between its ends."
)


class FitRequest(NamedTuple):
    """The families to fit in one problem."""

    name: str
    problem: Problem
    hub_sets: Sequence[HubSet]


class Fit(NamedTuple):
    hubs: HubSet
    q: float
    family: Floats
    curve: Floats

    def row(self) -> list[Cell]:
        """The cells under `FIT_COLUMNS`."""
        scaling = Scaling.between(self.family.min(axis=0), self.family.max(axis=0))
        family, curve = scaling(self.family), scaling(self.curve)
        line = np.linspace(curve[0], curve[-1], len(curve))
        pairs = (family, curve), (curve, family), (family, line), (line, family)
        return [", ".join(self.hubs), self.q, *(proximity(*pair) for pair in pairs)]


def fit_all(wanted: Sequence[FitRequest], runner: Runner, out: Path) -> list[list[Fit]]:
    """The fits of each problem; none where fitting failed."""
    runs = [
        Run(f"{name}, Lq curves", run_folder(out, name), fit_families, (problem, hub_sets))
        for name, problem, hub_sets in wanted
    ]
    outcomes = runner.perform(runs, task="Lq curves")
    return [
        _read_fits(run.folder) if outcome.status == "done" else []
        for run, outcome in zip(runs, outcomes, strict=True)
    ]


def fit_families(folder: Path, problem: Problem, hub_sets: Sequence[HubSet]) -> None:
    fits = []
    for hubs in hub_sets:
        alone = problem.with_hubs(hubs)
        fit = fit_family(alone, tuple(map(alone.network.ids.index, hubs)))
        family = solved(alone, Options(method="branch", points=_FAMILY_POINTS, threads=1)).points
        fits.append((hubs, fit.q, family.tolist(), fit.curve(_CURVE_POINTS).tolist()))
    write_text(folder / _FILE, json.dumps({"format": FORMAT, "fits": fits}))


def _read_fits(folder: Path) -> list[Fit]:
    stored = json.loads((folder / _FILE).read_bytes())["fits"]
    return [Fit(tuple(hubs), q, np.array(family), np.array(curve)) for hubs, q, family, curve in stored]


def fit_chart(title: str, problem: Problem, fits: Sequence[Fit]) -> Chart:
    families = [Series(", ".join(fit.hubs), fit.family) for fit in fits]
    curves = [Series("Fitted Lq curve", fit.curve, "line", colour=INK) for fit in fits]
    return Chart(title, *objective_axes(problem), [*families, *curves])
