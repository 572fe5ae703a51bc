import pytest

from hubopt.studies.measures import INDICATORS
from hubopt.studies.suites.thesis import Published, Verdict, published, thesis_verdict


@pytest.mark.parametrize(
    ("indicator", "ours", "verdict"),
    [
        ("proximity", [0.4, 0.7], "agrees"),
        ("proximity", [0.75], "higher by 50%: worse"),
        ("proximity", [0.25], "lower by 50%: better"),
        ("hypervolume", [0.25], "lower by 50%: worse"),
        ("union_share", [0.75], "higher by 25 points: better"),
        ("location_seconds", [0.001], ""),
    ],
)
def test_a_verdict_knows_which_way_is_better(indicator, ours, verdict):
    assert Verdict(Published("1", "problem", "fwea", indicator, 0.5, 0.4, 0.6), ours).verdict == verdict


def test_a_single_published_figure_agrees_within_two_percent():
    figure = Published("1", "problem", "fwea", "hypervolume", 0.5, None, None)
    assert [Verdict(figure, [ours]).kind for ours in (0.48, 0.495, 0.52)] == ["worse", "agrees", "better"]


def test_figures_on_another_scale_count_as_neither_better_nor_worse():
    figure = Published("1", "problem", "fwea", "hypervolume", 0.5, None, None)
    (sentence,) = thesis_verdict([Verdict(figure, [0.9]), Verdict(figure, [0.9], comparable=False)])
    assert "0 agree, 1 better here, 0 worse, 1 not comparable" in sentence


def test_every_published_mean_lies_between_its_best_and_its_worst():
    ranged = [figure for figure in published() if figure.best is not None]
    assert len(ranged) > 100
    for figure in ranged:
        sign = INDICATORS[figure.indicator].sign
        assert sign * figure.worst <= sign * figure.mean <= sign * figure.best, figure
