"""The names of the scores, as readers see them, and which way is better."""

from typing import NamedTuple

from hubopt.reports.blocks.tables import Column


class Indicator(NamedTuple):
    """`sign` is 1 where more is better, and -1 where less is."""

    label: str
    sign: int
    is_share: bool = False

    @property
    def column(self) -> Column:
        return Column(self.label, "percent" if self.is_share else "figure", digits=4)


INDICATORS = {
    "proximity": Indicator("Proximity", -1),
    "proximity_back": Indicator("Proximity back", -1),
    "proximity_missed": Indicator("Proximity, missed hub sets", -1),
    "hypervolume": Indicator("Hypervolume", 1),
    "hypervolume_share": Indicator("Share of reference", 1, is_share=True),
    "hub_sets_found": Indicator("Hub sets found", 1),
    "hub_sets_total": Indicator("Of", 1),
    "union_share": Indicator("Share of the union", 1, is_share=True),
    "covers": Indicator("C(it, nsga2)", 1, is_share=True),
    "covered": Indicator("C(nsga2, it)", -1, is_share=True),
    "seconds": Indicator("Seconds", -1),
    "location_seconds": Indicator("Seconds of FWEA_loc", -1),
    "allocation_seconds": Indicator("Seconds of FWEA_alloc", -1),
}
