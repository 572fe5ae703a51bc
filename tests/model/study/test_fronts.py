import numpy as np

from hubopt.model.study.fronts import Scaling


def test_scaling_turns_profits_into_losses_and_survives_a_front_of_one_point():
    profits = Scaling.between(np.array([100.0, 10]), np.array([60.0, 8]))
    assert profits(np.array([[90, 8]])).tolist() == [[0.25, 1]]
    alone = Scaling.between(np.array([50.0, 0]), np.array([50.0, 0]))
    assert alone(np.array([[50, 0], [75, 0.5]])).tolist() == [[0, 0], [0.5, 0.5]]
