from itertools import pairwise

import pytest

from dispatch.rules.distance import estimated_seconds, miles_between


@pytest.mark.parametrize(
    ("points", "miles"),
    [
        ((33.45, -112.07, 33.45, -112.07), 0),
        ((33, -112, 34, -112), 69.093),
        ((60, 10, 60, 10.1), 3.4547),
        ((0, 179.5, 0, -179.5), 69.093),
        ((33.45, -112.07, -33.45, 67.93), 12436.8),
    ],
)
def test_miles_between(points, miles):
    assert miles_between(*points) == pytest.approx(miles, rel=1e-4)


def test_the_estimate_starts_at_zero_and_rises_with_distance():
    seconds = [estimated_seconds(hundredths / 100) for hundredths in range(500)]
    assert seconds[0] == 0
    assert all(near < far for near, far in pairwise(seconds))


def test_a_mile_takes_a_little_under_three_minutes():
    assert estimated_seconds(1) == pytest.approx(170, abs=1)
