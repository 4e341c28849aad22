"""What a plan stores for its map."""

import numpy as np
import pytest
from pydantic import ValidationError

from raise_cli.model.links import CORNER, LOS, PANEL, REFLECTED, links_of
from raise_cli.planning.picture import reach_of
from tests.towns import crossing_plan


def test_a_square_is_reached_by_its_commonest_kind_of_path_if_half_of_its_tasks_have_one():
    square = np.array([0, 0, 0, 1, 1, 1, 2, 2])
    rows = [(0, 0, LOS), (1, 0, CORNER), (2, 0, CORNER), (3, 0, PANEL), (3, 0, PANEL), (4, 1, LOS), (6, 0, REFLECTED)]
    task, server, kind = np.array(rows).T
    links = links_of(task, server, -1, kind, 0, 0)
    assert [reach_of(links, server, square) for server in range(3)] == [{"corner": [0], "reflected": [2]}, {}, {}]


def test_a_reach_beyond_the_road_is_refused():
    with pytest.raises(ValidationError, match="a square that its roads lack"):
        crossing_plan(picture=crossing_plan().picture.model_dump() | {"reach": [{"los": [31]}]})
