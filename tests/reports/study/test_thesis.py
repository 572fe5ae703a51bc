import pytest

from hubopt.model.study.results import ThesisFigure
from hubopt.reports.study.thesis import verdict_tally, verdict_words
from hubopt.studies.suites.thesis import as_supported, verdict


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


@pytest.mark.parametrize(
    ("ours", "words", "tally"),
    [
        (
            [0.25] * 3,
            "too few runs to tell",
            "0 better here, 0 worse, 1 apart but with too few runs to tell.",
        ),
        (
            [0.1, 0.1, 0.2, 0.6],
            "unclear, as our runs lie on both sides",
            "0 better here, 0 worse, 1 unclear.",
        ),
        ([0.25] * 4, "better", "1 better here, 0 worse."),
    ],
)
def test_better_than_the_thesis_takes_enough_runs_all_on_one_side(ours, words, tally):
    figure = ThesisFigure("1", "problem", "fwea", "proximity", 0.5, 0.4, 0.6)
    judged = as_supported(verdict(figure, ours), len(ours))
    assert verdict_words(judged) == f"lower by 50%: {words}"
    assert verdict_tally([judged]).endswith(tally)


def test_figures_on_another_scale_count_as_neither_better_nor_worse():
    figure = ThesisFigure("1", "problem", "fwea", "hypervolume", 0.5, None, None)
    sentence = verdict_tally([verdict(figure, [0.9]), verdict(figure, [0.9], comparable=False)])
    assert "0 agree, 1 better here, 0 worse, 1 not comparable" in sentence
