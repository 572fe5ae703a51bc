"""A territory holds its own hub's places and nobody else's."""

import numpy as np
import pytest
from matplotlib.path import Path as Outline

from hubopt.reports.maps.basemap import basemap_of
from hubopt.reports.maps.territories import areas_of, territory_borders
from support.report_networks import PACIFIC, awkward_network, line_network, on_earth, unplaced_network


@pytest.mark.parametrize("make", [awkward_network, line_network, unplaced_network, lambda: on_earth(PACIFIC)])
def test_each_cell_holds_its_own_place_and_no_other(make):
    network = make()
    basemap = basemap_of(network)
    areas, spots = areas_of(basemap, network.has_flow), basemap.projected(basemap.places)
    assert list(areas) == np.flatnonzero(network.has_flow).tolist()
    for node, area in areas.items():
        inside = Outline(basemap.projected(area.corners)).contains_points(spots)
        assert np.flatnonzero(inside & network.has_flow).tolist() == [node]


def test_a_border_runs_midway_between_neighbours_of_different_hubs_only():
    network = line_network()
    areas = areas_of(basemap_of(network), network.has_flow)
    assert territory_borders(areas, np.array([1, 1, 1, 3, 3, 3])) == []  # C and D are too far apart to meet
    borders = territory_borders(areas, np.array([1, 1, 3, 3, 3, 1]))
    assert np.array(borders)[..., 0] == pytest.approx(np.array([[15, 15], [115, 115]]))


def test_places_on_one_spot_share_a_cell():
    network = line_network(coordinates=np.zeros((6, 2)))
    areas = areas_of(basemap_of(network), network.has_flow)
    assert len(areas) == 6 and all(Outline(area.corners).contains_point((0, 0)) for area in areas.values())
