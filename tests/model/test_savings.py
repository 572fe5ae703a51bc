"""A reader who adds up the savings as they are written gets the total as it is written."""

import re
from decimal import Decimal

import numpy as np
import pytest

from hubopt.model.measures import COST
from hubopt.model.savings import Saving


def read(saving):
    amount, share = (Decimal(text.replace(",", "")) for text in re.findall(r"\d[\d,.]*", saving.text))
    return np.array([amount, share]) * (-1 if saving.text.startswith("−") else 1)


@pytest.mark.parametrize("scale", [1e-2, 1e3, 1e5, 1e9])
def test_written_savings_add_up_and_are_the_differences_of_the_written_costs(scale):
    random = np.random.default_rng(0)
    for _ in range(200):
        first, second, third = (random.permutation([0.6, 0.95, 1.3]) + random.uniform(0, 0.2, 3)) * scale
        pairs = (first, second), (second, third), (first, third)
        one, two, total = (read(Saving(before, after, first)) for before, after in pairs)
        assert (one + two == total).all()
        assert total[0] == Decimal(COST.text(first).replace(",", "")) - Decimal(
            COST.text(third).replace(",", "")
        )
        assert float(total[1]) == pytest.approx(100 * (1 - third / first), abs=0.1)


@pytest.mark.parametrize(
    ("costs", "cell", "words"),
    [
        ((2000, 1500, 2000), "500 (25.0%)", "€500 (25.0%) less"),
        ((1500, 1600, 2000), "−100 (5.0% more)", "€100 (5.0%) more"),
        ((1e6, 1e6 - 0.2, 1e6), "0.2 (under 0.1%)", "€0.2 (under 0.1%) less"),
        ((1e6, 1e6 + 1e-7, 1e6), "none", "the same"),
        ((0, 5, 0), "−5", "€5 more"),
    ],
)
def test_a_loss_a_trifle_and_nothing_each_read_as_what_they_are(costs, cell, words):
    assert (Saving(*costs).text, Saving(*costs).in_words("€")) == (cell, words)
