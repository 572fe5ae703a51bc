"""A report written from plain values: findings first, then headings, text, tables, charts and maps."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from pathlib import Path

from hubopt.common.files import write_text
from hubopt.model.design import Design
from hubopt.reports.blocks.charts import BoxPlot, Chart
from hubopt.reports.blocks.embedding import render
from hubopt.reports.blocks.tables import Table


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Notice:
    """A caveat that the reader must not miss."""

    text: str


@dataclass(frozen=True)
class Maps:
    """Two maps side by side. With more than two designs, the reader picks the one on each side."""

    title: str
    designs: Mapping[str, Design]
    _: KW_ONLY
    note: str = ""


@dataclass(frozen=True)
class SideBySide:
    """Blocks side by side, as many in a row as fit."""

    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Details:
    """Blocks that stay folded away until the reader asks, or prints."""

    title: str
    blocks: Sequence["Block"]


# A string is a paragraph. All text is shown as typed.
Block = str | Heading | Notice | Table | Chart | BoxPlot | Maps | SideBySide | Details


@dataclass(frozen=True)
class Document:
    """`kicker` stands over the title, `lead` holds the findings, and `credits` go at the foot."""

    title: str
    lead: Sequence[str]
    blocks: Sequence[Block]
    _: KW_ONLY
    kicker: str = ""
    credits: Sequence[str] = ()


def flattened(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        yield from flattened(block.blocks) if isinstance(block, SideBySide | Details) else [block]


def write_document(document: Document, path: Path) -> None:
    """Write one HTML file that works offline."""
    maps: dict[int, object] = {}
    for block in flattened(document.blocks):
        if isinstance(block, Maps) and block.designs:
            from hubopt.reports.maps.folium_map import side_by_side  # folium is slow to import

            maps[id(block)] = side_by_side(block.designs, f"pair{len(maps)}")
    write_text(path, render("blocks/document.html", page=document, maps=maps, id=id))
