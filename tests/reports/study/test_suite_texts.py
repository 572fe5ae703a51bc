import pytest

from hubopt.reports.study.suite_texts import SUITE_TEXTS
from hubopt.studies.suites import continuous, hub, knapsack
from hubopt.studies.suites.protocol import TUNED
from hubopt.studies.suites.thesis import published


@pytest.mark.parametrize(
    ("name", "suite", "chapter"), [("continuous", continuous, 3), ("hub", hub, 4), ("knapsack", knapsack, 5)]
)
def test_a_suite_has_words_for_each_algorithm_and_each_table_that_gets_verdicts(name, suite, chapter):
    text = SUITE_TEXTS[name]
    assert set(text.algorithms) == {one.name for one in (TUNED, *suite.ALGORITHMS)}
    assert set(text.tables) == {figure.table for figure in published(chapter)} - {"4.1"}
