import numpy as np
import pytest
from scipy.spatial.distance import pdist

from hubopt.studies.indicators import non_dominated, proximity
from hubopt.studies.suites.reference_fronts import thinned, true_front

# For each front: its size, its nadir, and a function that is 1 on it.
FRONTS = {
    "zdt1": (500, (1, 1), lambda f: np.sqrt(f[0]) + f[1]),
    "zdt3": (500, (0.8518, 1), lambda f: np.sqrt(f[0]) + f[0] * np.sin(10 * np.pi * f[0]) + f[1]),
    "zdt6": (500, (1, 0.9212), lambda f: f[0] ** 2 + f[1]),
    "dtlz1-3": (1000, (0.5,) * 3, lambda f: 2 * f.sum(axis=0)),
    "dtlz2-5": (2500, (1,) * 5, lambda f: (f**2).sum(axis=0)),
}


@pytest.mark.parametrize("name", FRONTS)
def test_a_reference_front_has_the_size_of_the_thesis_and_lies_on_the_true_front(name):
    size, nadir, surface = FRONTS[name]
    points, scaling = true_front(name)
    assert len(non_dominated(points)) == len(points) == size
    assert surface(points.T) == pytest.approx(1)
    assert scaling.nadir == pytest.approx(nadir, abs=1e-3)


def test_thinning_spreads_a_lopsided_sample_evenly():
    along = np.random.default_rng(0).random(5000) ** 3
    sample = np.column_stack([along, np.zeros(5000)])
    kept = thinned(sample, 50)
    assert len(kept) == 50
    assert pdist(kept).min() > 0.5 / 50
    assert proximity(sample, kept) < 0.5 / 50
