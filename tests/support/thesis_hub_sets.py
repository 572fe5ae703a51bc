"""The efficient hub sets in Tables B.6, B.8, B.9 and B.11 of the thesis (Banu Soylu, METU, 2007)."""

from typing import NamedTuple

import hubopt

HubSet = tuple[str, ...]

# A line has the table, the network, p, the transfer rates or the capacities, and the hub sets.
_LINES = """
B.6 ap10 2 - 3,7
B.6 ap10 3 - 3,7,8 3,4,7 1,4,7
B.6 ap10 4 - 2,3,7,8
B.6 ap10 5 - 1,2,3,7,8
B.6 ap20 2 - 6,14
B.6 ap20 3 - 6,12,14
B.6 ap20 4 - 2,6,12,14
B.6 ap20 5 - 2,6,12,13,14
B.6 ap25 2 - 8,18 7,18
B.6 ap25 3 - 2,8,18 7,15,18
B.6 ap25 4 - 2,8,17,18 2,8,15,18 2,7,15,18
B.6 ap25 5 - 2,8,17,18,20 2,8,15,17,18 2,8,15,16,18
B.8 cab10 2 0.2,0.5,0.8 7,9
B.8 cab10 3 0.2,0.5,0.8 4,6,7 3,4,7
B.8 cab10 4 0.2,0.5,0.8 3,4,6,7
B.8 cab10 5 0.2,0.5 3,4,6,7,8
B.8 cab10 5 0.8 1,3,4,6,7 3,4,6,7,8
B.8 cab20 2 0.2,0.5,0.8 4,17 11,17
B.8 cab20 3 0.2,0.5 4,12,17
B.8 cab20 3 0.8 4,7,17 4,12,17
B.8 cab20 4 0.2 4,12,16,17
B.8 cab20 4 0.5,0.8 4,7,12,17 1,4,12,17 4,12,14,17
B.8 cab20 5 0.2,0.5,0.8 4,7,12,14,17
B.8 cab25 2 0.2,0.5,0.8 12,20
B.8 cab25 3 0.2 12,17,21
B.8 cab25 3 0.5,0.8 4,12,18 4,12,17 12,17,21
B.8 cab25 4 0.2 4,12,17,24
B.8 cab25 4 0.5,0.8 1,4,12,17 4,12,17,24
B.8 cab25 5 0.2,0.5 4,7,12,14,17
B.8 cab25 5 0.8 4,7,12,17,24 4,7,12,14,17
B.9 ap10 2 tight 3,7 4,7 3,8 3,10 5,8 4,10 5,10
B.9 ap10 3 tight 3,7,8 3,4,10 1,4,10 4,5,10 5,9,10
B.9 ap10 4 tight 2,3,7,8 3,4,7,8 1,5,7,8 1,2,5,8 1,4,5,10 1,5,6,10 5,6,9,10
B.9 ap10 5 tight 1,2,3,7,8 1,2,5,7,8 1,4,5,7,8 1,2,5,8,10 1,4,5,8,10 1,4,5,9,10 4,5,6,9,10
B.9 ap10 2 loose 3,7 4,7 7,8 8,10
B.9 ap10 3 loose 3,7,8 3,4,7 1,7,8 4,7,8 2,7,8 7,8,10
B.9 ap10 4 loose 2,3,7,8 1,4,7,8 2,5,7,8 4,5,7,8 2,7,8,10
B.9 ap10 5 loose 1,2,3,7,8 1,3,4,7,8 1,2,5,7,8 1,4,5,7,8 2,6,7,8,10
B.11 cab10 2 0.2,0.5,0.8 4,9 4,7 7,9
B.11 cab10 3 0.2 3,4,9 3,4,7 4,6,7
B.11 cab10 3 0.5 3,4,9 4,7,9 3,4,7 4,6,7
B.11 cab10 3 0.8 3,4,9 4,7,9 4,6,7
B.11 cab10 4 0.2,0.5,0.8 3,4,7,9 3,4,6,7
B.11 cab10 5 0.2,0.5 3,4,6,7,9 1,3,4,7,9 3,4,7,8,9 3,4,6,7,8
B.11 cab10 5 0.8 3,4,6,7,9 1,3,4,7,9 1,3,4,6,7
"""


class Entry(NamedTuple):
    table: str
    network: str
    p: int
    setting: str
    hub_sets: frozenset[HubSet]

    @property
    def name(self) -> str:
        return f"{self.table} {self.network} p={self.p} {self.setting}".removesuffix(" -")

    def problem(self) -> hubopt.Problem:
        return hubopt.Problem(
            hubopt.read_network(self.network),
            self.p,
            objective="access" if self.table in ("B.6", "B.8") else "congestion",
            transfer=float(self.setting) if self.network.startswith("cab") else None,
            capacities=self.setting if self.table == "B.9" else None,
        )


ENTRIES = [
    Entry(table, network, int(p), setting, frozenset(tuple(hubs.split(",")) for hubs in hub_sets))
    for table, network, p, settings, *hub_sets in map(str.split, _LINES.strip().splitlines())
    for setting in settings.split(",")
]
