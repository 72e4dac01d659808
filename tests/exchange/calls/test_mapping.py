"""Headings in the styles of several agencies, over illustrative cells."""

import pytest

from dispatch.exchange.calls.mapping import Column, map_columns
from dispatch.rules.errors import NotUnderstood

AT = "04/17/2020 11:53:08 PM"
# Each column is its heading, a cell, and the field that it should fill.
STYLES = {
    "Seattle": [
        ("Address", "1 Main St", "address"),
        ("Type", "Aid Response", "nature"),
        ("Datetime", AT, "received"),
        ("Report Location", "POINT (-122.3 47.6)", "point"),
        ("Incident Number", "F1", "id"),
    ],
    "New York": [
        ("CAD_INCIDENT_ID", "201080001", "id"),
        ("INCIDENT_DATETIME", AT, "received"),
        ("INITIAL_CALL_TYPE", "SICK", None),
        ("FINAL_CALL_TYPE", "CARD", "nature"),
        ("FIRST_ASSIGNMENT_DATETIME", AT, "dispatched"),
        ("DISPATCH_RESPONSE_SECONDS_QY", "1234", None),
        ("FIRST_ACTIVATION_DATETIME", AT, "responding"),
        ("FIRST_ON_SCENE_DATETIME", AT, "on_scene"),
        ("FIRST_TO_HOSP_DATETIME", AT, "transporting"),
        ("FIRST_HOSP_ARRIVAL_DATETIME", AT, "at_destination"),
        ("INCIDENT_CLOSE_DATETIME", AT, "closed"),
    ],
    "Los Angeles": [
        ("Randomized Incident Number", "1", "id"),
        ("Date", "2020-04-17", "received"),
        ("Dispatch Sequence", "1", None),
        ("Unit Type", "ENGINE", None),
        ("Incident Creation Time (GMT)", "23:53:08.123", "received"),
        ("Time of Dispatch (GMT)", "23:54:08", "dispatched"),
        ("En Route Time (GMT)", "23:55:08", "responding"),
        ("On Scene Time (GMT)", "00:01:08", "on_scene"),
    ],
    "Cincinnati": [
        ("ADDRESS_X", "MAIN ST", "address"),
        ("LATITUDE_X", "39.1", "latitude"),
        ("LONGITUDE_X", "-84.5", "longitude"),
        ("CREATE_TIME_INCIDENT", AT, "received"),
        ("DISPOSITION_TEXT", "TRANSPORT", "disposition"),
        ("EVENT_NUMBER", "CFD1", "id"),
        ("INCIDENT_TYPE_ID", "6D2", None),
        ("INCIDENT_TYPE_DESC", "BREATHING", "nature"),
        ("ARRIVAL_TIME_PRIMARY_UNIT", AT, "on_scene"),
        ("CLOSED_TIME_INCIDENT", AT, "closed"),
        ("DISPATCH_TIME_PRIMARY_UNIT", AT, "dispatched"),
    ],
    "Toronto": [
        ("_id", "1", None),
        ("Incident_Number", "F1", "id"),
        ("Initial_CAD_Event_Type", "Medical", "nature"),
        ("TFS_Alarm_Time", AT, "received"),
        ("TFS_Arrival_Time", AT, "on_scene"),
        ("Last_TFS_Unit_Clear_Time", AT, "closed"),
        ("geometry", '{"type": "Point", "coordinates": [-79.4, 43.7]}', "point"),
    ],
    "London": [
        ("IncidentNumber", "000008-17042020", "id"),
        ("DateOfCall", "17 Apr 2020", "received"),
        ("CalYear", "2020", None),
        ("TimeOfCall", "23:53:08", "received"),
        ("HourOfCall", "23", None),
        ("FirstPumpArriving_AttendanceTime", "312", None),
        ("Resource_Code", "A211", "unit"),
        ("DateAndTimeMobilised", AT, "dispatched"),
        ("DateAndTimeMobile", AT, "responding"),
        ("DateAndTimeArrived", AT, "on_scene"),
        ("DateAndTimeLeft", AT, "cleared"),
    ],
    "NFIRS": [
        ("FDID", "11100", "id"),
        ("INC_DATE", "04172020", None),
        ("INC_NO", "0000123", "id"),
        ("INC_TYPE", "111", "nature"),
        ("ALARM", "041720202353", "received"),
        ("ARRIVAL", "041720202359", "on_scene"),
        ("INC_CONT", "041820200020", None),
        ("LU_CLEAR", "041820200110", "closed"),
        ("ALARMS", "1", None),
    ],
    "lengths of time": [
        ("Incident #", "1", "id"),
        ("Response Date", AT, "received"),
        ("Response Time", "00:05:12", None),
        ("Turnout Time", "00:01:02", None),
        ("Arrival Time", "312", None),
    ],
}


def mapped(style, **corrections):
    columns = [Column(at, heading, [cell]) for at, (heading, cell, _) in enumerate(STYLES[style])]
    found = map_columns(columns, corrections)
    return {column.heading: field for field, each in found.items() for column in each}


@pytest.mark.parametrize("style", STYLES)
def test_usual_headings(style):
    assert mapped(style) == {heading: field for heading, _, field in STYLES[style] if field}


def test_a_correction_replaces_the_guess():
    found = mapped("New York", nature="initial call type", closed="")
    assert found["INITIAL_CALL_TYPE"] == "nature"
    assert not {"FINAL_CALL_TYPE", "INCIDENT_CLOSE_DATETIME"} & found.keys()


def test_a_mistyped_correction_names_the_nearest_column():
    with pytest.raises(NotUnderstood, match='Did you mean "Datetime"'):
        mapped("Seattle", received="Datetme")
