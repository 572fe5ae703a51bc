from hubopt.model.study.cases import direction
from hubopt.model.study.results import ThesisFigure
from hubopt.studies.suites.thesis import published, verdict


def test_a_single_published_figure_agrees_within_two_percent():
    figure = ThesisFigure("1", "problem", "fwea", "hypervolume", 0.5, None, None)
    assert [verdict(figure, [ours]).kind for ours in (0.48, 0.495, 0.52)] == ["worse", "agrees", "better"]


def test_every_published_mean_lies_between_its_best_and_its_worst():
    ranged = [figure for chapter in (3, 4, 5) for figure in published(chapter) if figure.best is not None]
    assert len(ranged) > 100
    for figure in ranged:
        sign = direction(figure.indicator)
        assert sign * figure.worst <= sign * figure.mean <= sign * figure.best, figure
