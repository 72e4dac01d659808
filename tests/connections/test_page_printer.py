import re

from dispatch.connections.outbox import send_due
from dispatch.incidents.models import Delivery
from tests.connections.paging import HOSTILE, pager
from tests.receivers import printer_server


def test_a_run_sheet_is_plain_text_with_one_form_feed(cad, settings):
    with printer_server() as printer:
        settings.WEBHOOK_HOSTS = [printer.host]
        pager(url=printer.url, stations=["1"], personal=True)
        fire = cad.enter("TREE")
        fire.change(address="12½ CAÑON RD", comments=HOSTILE * 5)
        cad(f"DISP {fire}")
        send_due()

    [sheet] = printer.sheets
    assert re.fullmatch(rb"Alarmroom run sheet\r\n((  [ -~]{1,70})?\r\n)+\f", sheet)
    assert b"Location: 12 1/2 CANON RD, City" in sheet
    assert b"Units: E1" in sheet


def test_a_host_that_was_taken_off_the_list_gets_nothing(cad, settings):
    with printer_server() as printer:
        settings.WEBHOOK_HOSTS = []
        pager(url=printer.url)
        cad.respond("TREE")
        send_due()
    assert printer.sheets == []
    assert "ALARMROOM_WEBHOOK_HOSTS" in Delivery.objects.get().error
