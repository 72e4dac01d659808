import pytest

from dispatch.backoffice.base.history import admin_url
from dispatch.geo import roads
from dispatch.region.models import Jurisdiction, Zone
from dispatch.region.station_orders import proposed_orders
from tests.backoffice.pages import act, text_of, url_of
from tests.geo.test_roads import at, way

pytestmark = pytest.mark.usefixtures("town")


def zone(code, miles, order="", of="CTY", radius=0.1):
    north, east = at(miles)
    return Zone.objects.create(
        code=code,
        name=code,
        jurisdiction=Jurisdiction.objects.get(code=of),
        latitude=north,
        longitude=east,
        radius_miles=radius,
        station_order=order.split(),
    )


def confirm(client, page, **ticked):
    data = {"action": "fill_station_order", "_selected_action": page.context["ticked"]}
    data |= {"shown": page.context["shown"], **ticked}
    return text_of(client.post(admin_url(Zone, "changelist"), data, follow=True))


def orders():
    return {row.code: " ".join(row.station_order) for row in Zone.objects.all()}


@pytest.mark.parametrize("count", [1, 8], ids=["a search for each zone", "for each station"])
def test_the_first_due_station_and_then_by_road(count):
    slow = way("Slow", (1, 0), (2, 0), (2.4, 0), maxspeed="5 mph")
    roads.store(roads.build([slow, way("Fast", (2.4, 0), (9, 0), maxspeed="60 mph")]))
    zones = [zone(f"Z{n}", 2.4, "8") for n in range(count)]
    assert list(proposed_orders(zones).values()) == [list("8357291")] * count


def test_an_order_that_was_set_is_replaced_only_when_asked(sign_in):
    client = sign_in("planner", jurisdiction="CTY")
    zones = zone("NEW", 2.4), zone("SET", 2.4, "5 1"), zone("THEIRS", 8, of="SUB")
    assert "then by air: 5 2 3 1 7 8 9" in text_of(client.get(url_of(zones[1])))
    page = act(client, "fill_station_order", *zones)
    assert "Not yours to edit, and left out: 1" in text_of(page)
    assert "left as they were: 1" in confirm(client, page)
    assert orders() == {"NEW": "2 3 1 5 7 8 9", "SET": "5 1", "THEIRS": ""}
    record = zones[0].history.first()
    assert (record.history_author, record.history_change_reason) == ("planner", "Filled by air")

    assert "changed meanwhile" in confirm(client, page, replace="on")
    confirm(client, act(client, "fill_station_order", *zones), replace="on")
    assert orders()["SET"] == "5 2 3 1 7 8 9"
