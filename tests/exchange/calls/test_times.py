from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from dispatch.exchange.calls.daylight import instants
from dispatch.exchange.calls.times import read
from dispatch.rules.errors import NotUnderstood


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("04/07/2020 11:53:08 PM", "2020-04-07 23:53:08"),
        ("4/7/20 12:05 AM", "2020-04-07 00:05:00"),
        ("4/7/20 12:05p.m.", "2020-04-07 12:05:00"),
        ("04.07.2020, 23:53", "2020-04-07 23:53:00"),
        ("04/07/2020 2353", "2020-04-07 23:53:00"),
        ("2020-04-07T23:53:08.000", "2020-04-07 23:53:08"),
        ("2020-04-07T23:53:08-07:00", "2020-04-07 23:53:08-07:00"),
        ("2020/04/07 23:53:08+00", "2020-04-07 23:53:08+00:00"),
        ("20200407T235308Z", "2020-04-07 23:53:08+00:00"),
        ("Tue Apr 07 23:53:08 PDT 2020", "2020-04-07 23:53:08-07:00"),
        ("Tuesday, April 7th, 2020 at 11:53 pm", "2020-04-07 23:53:00"),
        ("2020 Apr 07 11:53:08 PM", "2020-04-07 23:53:08"),
        ("07-APR-20 11.53.08 PM", "2020-04-07 23:53:08"),
        ("07APR2020:23:53:08", "2020-04-07 23:53:08"),
        ("07AUG2020:23:53:08", "2020-08-07 23:53:08"),
        ("040720202353", "2020-04-07 23:53:00"),
        ("40720202353", "2020-04-07 23:53:00"),
        ("20200407235308", "2020-04-07 23:53:08"),
        ("2020-04-06 24:00", "2020-04-07 00:00:00"),
        ("43928.75", "2020-04-07 18:00:00"),
        ("1586303588000", "2020-04-07 23:53:08+00:00"),
    ],
)
def test_spellings(text, meant):
    assert str(datetime.combine(*read(text, "mdy"))) == meant


@pytest.mark.parametrize("text", ["soon", "02/30/2020 10:00", "2020-04-07 25:00", "9" * 70, "1.5"])
def test_what_is_no_time_is_refused(text):
    with pytest.raises(NotUnderstood):
        read(text, "mdy")


def test_the_start_of_a_calendar_is_no_time():
    assert read("1900-01-01 00:00:00", "mdy") == (None, None)


@pytest.mark.parametrize(
    ("local", "utc"),
    [
        (["01:58", "01:59", "01:03", "01:40"], ["08:58", "08:59", "09:03", "09:40"]),
        (["01:55", "01:56", "02:01", "02:20"], ["09:55", "09:56", "10:01", "10:20"]),
        (["00:58", "01:00", "01:05", "01:02"], ["07:58", "08:00", "08:05", "09:02"]),
        (["01:10", "01:11", "01:15", "01:30"], ["08:10", "08:11", "08:15", "08:30"]),
    ],
)
def test_the_repeated_hour_is_read_by_the_order_of_the_steps(local, utc):
    received, *run = (datetime.fromisoformat(f"2020-11-01 {clock}") for clock in local)
    opening, [run], _ = instants([received], [run], None, ZoneInfo("America/Los_Angeles"))
    assert [f"{at.astimezone(UTC):%H:%M}" for at in (*opening, *run)] == utc
