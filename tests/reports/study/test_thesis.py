import pytest

from hubopt.model.study.results import ThesisFigure
from hubopt.reports.study.thesis import verdict_tally, verdict_words
from hubopt.studies.suites.thesis import verdict


@pytest.mark.parametrize(
    ("indicator", "ours", "words"),
    [
        ("proximity", [0.4, 0.7], "agrees"),
        ("proximity", [0.75], "higher by 50%: worse"),
        ("proximity", [0.25], "lower by 50%: better"),
        ("hypervolume", [0.25], "lower by 50%: worse"),
        ("union_share", [0.75], "higher by 25 points: better"),
        ("covered", [0.75], "higher by 25 points: worse"),
        ("location_seconds", [0.001], None),
    ],
)
def test_a_verdict_knows_which_way_is_better(indicator, ours, words):
    figure = ThesisFigure("1", "problem", "fwea", indicator, 0.5, 0.4, 0.6)
    assert verdict_words(verdict(figure, ours)) == words


def test_figures_on_another_scale_count_as_neither_better_nor_worse():
    figure = ThesisFigure("1", "problem", "fwea", "hypervolume", 0.5, None, None)
    sentence = verdict_tally([verdict(figure, [0.9]), verdict(figure, [0.9], comparable=False)])
    assert "0 agree, 1 better here, 0 worse, 1 not comparable" in sentence
