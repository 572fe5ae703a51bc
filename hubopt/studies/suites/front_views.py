"""Charts of fronts with any number of objectives."""

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.reports.blocks.charts import Axis, Chart, Series
from hubopt.reports.blocks.palette import GREY, series_colour
from hubopt.studies.cases import Case
from hubopt.studies.sections import front_chart

# The three scaled axes as seen along the diagonal.
_DIAGONAL_VIEW = np.array([[-np.sqrt(3) / 2, -0.5], [np.sqrt(3) / 2, -0.5], [0, 1]])
_FAR = 1.5
_MOST_LINES = 60


def front_views(case: Case) -> list[Chart]:
    """With more than two objectives, overlaid clouds hide each other, so each method gets a chart."""
    if len(case.objectives) == 2:
        return [front_chart(case, (Axis(case.objectives[0]), Axis(case.objectives[1])))]
    assert case.scaling
    view = _along_the_diagonal if len(case.objectives) == 3 else _parallel_axes
    return [
        view(f"{case.name}: the first run of {method}", case.scaling(front.points), series_colour(number))
        for number, method in enumerate(case.methods)
        if (front := next(iter(case.fronts(method).values()), None))
    ]


def _without_strays(scaled: Floats) -> tuple[Floats, str]:
    """A few far points would squeeze all the others into a corner."""
    far = (scaled > _FAR).any(axis=1)
    if 0 < far.mean() < 0.5:
        return scaled[~far], f" Left out: {far.sum()} of {len(scaled)} points, far beyond the nadir."
    return scaled, ""


def _along_the_diagonal(title: str, scaled: Floats, colour: str) -> Chart:
    shown, strays = _without_strays(scaled)
    frame = Series("", _DIAGONAL_VIEW[[0, 1, 2, 0]], "dashed", colour=GREY)
    series = [frame, Series("", shown @ _DIAGONAL_VIEW, colour=colour)]
    note = f"Seen from the nadir; each corner is the nadir's value in one objective.{strays}"
    return Chart(
        title,
        Axis("Worse in objective 1 (left) or 2 (right)"),
        Axis("Worse in objective 3"),
        series,
        note=note,
    )


def _parallel_axes(title: str, scaled: Floats, colour: str) -> Chart:
    shown, strays = _without_strays(scaled)
    count = shown.shape[1]
    shown = shown[np.linspace(0, len(shown) - 1, min(len(shown), _MOST_LINES)).round().astype(int)]
    # One line runs to and fro through all the points, so that its turns fall on the outer axes.
    path = np.stack([np.broadcast_to(np.arange(1.0, count + 1), shown.shape), shown], axis=2)
    path[1::2] = path[1::2, ::-1].copy()
    axes = Axis("Objective", whole=True), Axis("From the ideal (0) to the nadir (1)")
    return Chart(
        title,
        *axes,
        [Series("", path, "line", colour=colour)],
        note=f"A line for each of {len(shown)} points.{strays}",
    )
