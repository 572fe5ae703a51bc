"""The report of one frontier: a page for whoever decides."""

from os import PathLike
from typing import NamedTuple

from hubopt.common.checks import amount, check_kind, file_path
from hubopt.common.errors import InputError
from hubopt.common.files import write_text
from hubopt.common.words import WARNING, figure, percent
from hubopt.model.claims import claim
from hubopt.model.comparison.changes import ScenarioOrigin
from hubopt.model.figures import figures_of
from hubopt.model.frontier import Frontier
from hubopt.reports.blocks.design_words import hubs_in_words
from hubopt.reports.blocks.document import Block, Details, Document
from hubopt.reports.blocks.embedding import render
from hubopt.reports.export.by_suffix import SUFFIXES
from hubopt.reports.maps.basemap import basemap_of
from hubopt.reports.maps.folium_map import page_map
from hubopt.reports.result import sentences
from hubopt.reports.result.chart import HubSet, frontier_chart, hub_sets_of, todays_hub_set
from hubopt.reports.result.page_data import page_designs, result_data, round_distances, usual_reach
from hubopt.reports.result.run_tables import levels_table, setting_rows, stages_table


class _Row(NamedTuple):
    """A hub set in the page's table. Each hub comes with whether the row above lacks it."""

    hub_set: HubSet
    hubs: list[tuple[str, bool]]
    cost: str
    second: str


def write_report(
    frontier: Frontier, path: str | PathLike[str], *, tiles: bool = False, within: float | None = None
) -> None:
    """Write the frontier as one HTML file that works offline.

    With `tiles`, the map lies on OpenStreetMap's tiles, which need a connection.
    `within` is the distance for the share of flow that is near its hub.
    """
    write_result_page(frontier, path, tiles=tiles, within=within, origin=None)


def write_result_page(
    frontier: Frontier,
    path: str | PathLike[str],
    *,
    tiles: bool,
    within: float | None,
    origin: ScenarioOrigin | None,
) -> None:
    """With an `origin`, the page says which scenario of a comparison it shows."""
    check_kind(frontier, Frontier, wanted="write_report takes the frontier that solve returns")
    path = file_path("path", path)
    if path.suffix.lower() in set(SUFFIXES) - {".html"}:
        raise InputError(
            f"A report is an .html file. For {path.suffix}, use hubopt export on a result folder."
        )
    problem, knee = frontier.problem, frontier.knee()
    basemap, shown, suggested = basemap_of(problem.network), page_designs(frontier), figures_of(knee)
    reach = usual_reach(suggested) if within is None else amount("within", within)
    notes = (*problem.network.notes, *frontier.notes)
    text = render(
        "result/result.html",
        origin=origin,
        page=_document(frontier),
        objective=problem.measure.words,
        settings=setting_rows(frontier),
        notes=[note for note in notes if not note.startswith(WARNING)],
        frontier=frontier,
        knee=knee,
        knee_set=hub_sets_of(frontier)[knee.sites],
        knee_hubs=hubs_in_words(knee.hub_names, noun="Site"),
        reason=sentences.reason(frontier),
        overload=sentences.overload(knee),
        claim=claim(frontier).partition(":"),
        warnings=[note.removeprefix(WARNING) for note in notes if note.startswith(WARNING)],
        chart=frontier_chart(frontier, ()),
        shown=len(shown),
        rows=_rows(frontier),
        maps=page_map(basemap, "result", tiles=tiles),
        data=result_data(frontier, shown, basemap, sorted({reach, *round_distances(suggested)}), reach),
    )
    write_text(path, text)


def _document(frontier: Frontier) -> Document:
    problem = frontier.problem
    lead = [
        sentences.setting(problem),
        f"{sentences.hub_set_finding(frontier)} {sentences.trade_off(frontier)}",
    ]
    if frontier.current:
        lead.append(" ".join(sentences.against_today(frontier)))
    blocks: list[Block] = []
    if frontier.stages:
        blocks.append(Details("Stages of the search", [stages_table(frontier)]))
    if frontier.levels:
        blocks.append(Details("Levels of the ε-constraint method", [levels_table(frontier)]))
    kicker = f"Hub location · {problem.network.name}"
    return Document(
        sentences.question(problem), lead, blocks, kicker=kicker, credits=[problem.network.credit]
    )


def _rows(frontier: Frontier) -> list[_Row]:
    hub_sets = list(hub_sets_of(frontier).values())
    if today := frontier.current:
        hub_sets.append(todays_hub_set(today.designs))
    least_cost, least_second = frontier.designs[0].cost, frontier.designs[-1].second
    if not frontier.problem.measure.in_money:
        least_second = 0  # its own values say more than percentages
    return [
        _Row(
            hub_set,
            [
                (name, hub not in above.pick.hubs)
                for hub, name in zip(first.hubs, first.hub_names, strict=True)
            ],
            _span((first.cost, last.cost), least_cost),
            _span((first.second, last.second), least_second),
        )
        for above, hub_set in zip([hub_sets[0], *hub_sets], hub_sets, strict=False)
        for first, last in [(hub_set.designs[0], hub_set.designs[-1])]
    ]


def _span(values: tuple[float, float], best: float) -> str:
    """A range as percentages over the best, or as it is if that is 0."""
    if not best:
        return " – ".join(dict.fromkeys(figure(value, digits=3) for value in sorted(values)))
    shares = (percent(value / best - 1, digits=2).removesuffix("%") for value in sorted(values))
    return " – ".join(dict.fromkeys(shares)).replace("-", "−") + "%"
