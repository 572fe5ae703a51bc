"""The names of the scores, as readers see them, and which way is better."""

from typing import NamedTuple

from hubopt.reports.blocks.tables import Column


class Measure(NamedTuple):
    """`sign` is 1 where more is better, and -1 where less is."""

    label: str
    sign: int
    is_share: bool = False

    @property
    def column(self) -> Column:
        return Column(self.label, "percent" if self.is_share else "figure", digits=4)


MEASURES = {
    "proximity": Measure("Proximity", -1),
    "proximity_back": Measure("Proximity back", -1),
    "proximity_missed": Measure("Proximity, missed hub sets", -1),
    "hypervolume": Measure("Hypervolume", 1),
    "hypervolume_share": Measure("Share of reference", 1, is_share=True),
    "hub_sets_found": Measure("Hub sets found", 1),
    "hub_sets_total": Measure("Of", 1),
    "union_share": Measure("Share of the union", 1, is_share=True),
    "covers": Measure("C(it, nsga2)", 1, is_share=True),
    "covered": Measure("C(nsga2, it)", -1, is_share=True),
    "seconds": Measure("Seconds", -1),
    "location_seconds": Measure("Seconds of FWEA_loc", -1),
    "allocation_seconds": Measure("Seconds of FWEA_alloc", -1),
}
