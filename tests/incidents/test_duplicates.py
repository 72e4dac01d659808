import pytest

from dispatch.geo.addresses import store_addresses
from dispatch.incidents.duplicates import likely_duplicates
from dispatch.incidents.models import Incident
from dispatch.incidents.placing import Whereabouts, locate
from tests.builders import north


@pytest.fixture(autouse=True)
def bell_road(town):
    store_addresses([("1200", "W BELL RD", *north(4).values())])


@pytest.mark.parametrize(
    ("one", "other", "alike"),
    [
        ("1200 W Bell Rd", "1234 W Bell Rd", True),
        ("1234 West Bell Road", "1234 W Bell Rd", True),
        ("1234 Bell", "1250 W Bell Rd #4, Suburb", True),
        ("West Bell Road & 7th Street", "7th St/W Bell Rd", True),
        ("West Bell Road", "W Bell Rd", True),
        ("1200 W Bell Rd", "1334 W Bell Rd", False),
        ("1200 W Bell Rd", "1234 E Bell Rd", False),
        ("1234 N 7th St", "1234 N 7th Ave", False),
        ("???", "!!!", False),
    ],
)
def test_calls_on_one_block_are_alike_whichever_came_first(cad, one, other, alike):
    first, second = cad.enter("TREE", address=one), cad.enter("TREE", address=other)
    assert likely_duplicates(first) == [second] * alike
    assert likely_duplicates(second) == [first] * alike


def test_a_call_placed_at_a_station_is_still_compared_by_its_block(cad):
    listed = cad.enter("TREE", address="1200 W Bell Rd")
    at_station = cad.enter("TREE", address="1234 W Bell Rd", station="1")
    assert (likely_duplicates(listed), likely_duplicates(at_station)) == ([at_station], [listed])


def test_real_and_simulated_calls_are_never_each_others_duplicates(cad):
    real, *drills = (cad.enter("TREE") for _ in range(3))
    Incident.objects.exclude(pk=real.pk).update(origin="simulated")
    drills[0].refresh_from_db()
    assert likely_duplicates(locate(Whereabouts(**north(0)))) == [real]
    assert (likely_duplicates(real), likely_duplicates(drills[0])) == ([], [drills[1]])
