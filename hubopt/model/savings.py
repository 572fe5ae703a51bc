"""What one design saves on another, written so that a reader's own sums come out."""

from decimal import Decimal
from typing import NamedTuple

from hubopt.common.tolerances import at_most
from hubopt.common.words import figure, with_unit
from hubopt.model.measures import COST


class Saving(NamedTuple):
    """From one cost to another, negative where that is more. Shares are of the `base` cost.

    The texts are differences of rounded costs and shares, as rounded differences would not add up.
    """

    before: float
    after: float
    base: float

    @property
    def amount(self) -> float:
        same = at_most(self.before, self.after) and at_most(self.after, self.before)
        return 0.0 if same else self.before - self.after

    @property
    def share(self) -> float | None:
        return self.amount / self.base if self.base else None

    @property
    def text(self) -> str:
        """For a table's cell, as in "120 (3.5%)"."""
        if not self.amount:
            return "none"
        return (
            f"−{self._size}{self._share_text(' more')}"
            if self.amount < 0
            else self._size + self._share_text()
        )

    def in_words(self, money_unit: str) -> str:
        """What follows "costs", as in "120 EUR (3.5%) less"."""
        if not self.amount:
            return "the same"
        way = "less" if self.amount > 0 else "more"
        return f"{self.size_in_words(money_unit)} {way}"

    def size_in_words(self, money_unit: str) -> str:
        """As in "120 EUR (3.5%)", whichever way it goes."""
        return f"{with_unit(self._size, money_unit)}{self._share_text()}"

    @property
    def _size(self) -> str:
        before, after = (Decimal(COST.text(cost).replace(",", "")) for cost in (self.before, self.after))
        if before == after:
            return figure(abs(self.amount), digits=1)
        return f"{abs(before - after).normalize():,f}"

    def _share_text(self, suffix: str = "") -> str:
        if self.share is None:
            return ""
        before, after = (round(1000 * cost / self.base) for cost in (self.before, self.after))
        small = before == after or abs(self.share) < 0.0005
        return f" ({'under 0.1' if small else f'{abs(before - after) / 10:,.1f}'}%{suffix})"
