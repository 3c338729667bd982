"""Labels make room for each other."""

import numpy as np
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist

from polylearn.display.labelling import CLEAR, REACH, label_directions


def test_the_labels_of_points_in_one_spot_fan_out():
    places, up = np.array([(0.0, 0), (1, 0), (0, 1), (1, 1)]), np.tile([0.0, 1], (4, 1))
    assert pdist(places + REACH * label_directions(places, up)).min() >= CLEAR


def test_a_label_does_not_cover_another_point():
    places, right = np.array([(0.0, 0), (REACH, 0)]), np.tile([1.0, 0], (2, 1))
    first = REACH * label_directions(places, right)[0]
    assert np.linalg.norm(first - places[1]) > REACH / 2


def test_labels_with_room_stay_where_they_were_asked_to_be():
    places, away = np.array([(0.0, 0), (99, 0), (0, 99)]), np.array([(-3.0, -4), (2, 0), (0, 0)])
    assert_allclose(label_directions(places, away), [(-0.6, -0.8), (1, 0), (0, 0)])
