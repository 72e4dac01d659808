"""What other systems call each field.

Each is a list of patterns, the best first, for a heading in capitals without spaces, punctuation
or a remark in brackets. A time's pattern may match any part of a heading, since its cells must
also be times. The other patterns match the whole heading.
"""

import re

_WHOSE = "(CAD|MASTER|FIRE|EMS|STARFIRE|RANDOMIZED|IM|BASIC|NFIRS|SCENE)?"
_CALL = f"{_WHOSE}(INCIDENT|INCI?|EVENT|CALL|CFS|RUN)"
_NUMBER = "(NUMBER|NUM|NBR|NO|NR|ID|KEY|REF|REFERENCE)"
_KIND = "(TYPE|NATURE|CLASSIFICATION|PROBLEM)"
WORDS = "(DESC|DESCR|DESCRIPT|DESCRIPTION|TEXT|NAME)"
CODE = "(CODE|CD|ID|NUMBER|NO)"
_UNIT = "(UNIT|APPARATUS|RESOURCE|VEHICLE|APPLIANCE|COMPANY)"

TEXTS = {
    "id": [
        f"(CAD|MASTER)?INCIDENT{_NUMBER}",
        f"{_CALL}{_NUMBER}",
        f"(CAD|CASE|ALARM|DISPATCH|REPORT|RESPONSE|JOB){_NUMBER}",
        f".*(INCIDENT|EVENT){_NUMBER}",
        "INCIDENT|EVENT|CALL|CFS|RUN|CAD",
        _NUMBER,
    ],
    "unit": [
        f"{_UNIT}?(CALLSIGN|RADIONAME)|{_UNIT}(NAME|CODE)?",
        f"{_UNIT}{_NUMBER}",
        f"(FIRST|PRIMARY|RESPONDING|ASSIGNED|DISPATCHED)?(ONSCENE|ARRIVING|ARRIVED|IN|DUE)?{_UNIT}(ID|NAME)?",
        f"(FIRST|1ST|PRIMARY)?{_UNIT}S?(ONSCENE|ARRIVED|ARRIVING|DISPATCHED|ASSIGNED|RESPONDING|IN)?",
        f".*(CALLSIGN|APPARATUSRESOURCE(ID|NAME)|EMS(UNIT|VEHICLE)(UNIT)?{_NUMBER})",
    ],
    "nature": [
        f"NATURE(CODE)?|FINAL{_CALL}?{_KIND}",
        # Where there are both, the type is the service, such as Fire, and the problem says more.
        f"({_CALL}|CAD)?(PROBLEM|NATURE)({WORDS}|TYPE|OFCALL)?",
        f"{_CALL}{_KIND}{WORDS}?",
        f"{_CALL}?{_KIND}({WORDS}|CODE|ID|FINAL|OFCALL|OFINCIDENT)?",
        f"(INITIAL|ORIGINAL|DISPATCH|CAD){_CALL}?{_KIND}({WORDS}|CODE)?",
        f"STOPCODEDESCRIPTION|(CHIEF)?COMPLAINT|{_CALL}?(CATEGORY|GROUP|{WORDS})",
        "(PRIMARY)?SITUATION(FOUND)?|NFIRS(TYPE|CODE)|.*(INCIDENTTYPE|COMPLAINTREPORTED).*",
        "(DISPATCH|CALL)REASON|TYP(ENG|DESC)|DISPATCHEDAS",
    ],
    "nature_code": [],
    "address": [
        f"({_CALL}|FULL|STREET|BLOCK|LOCATION)?(ADDRESS|ADDR)(X|1|LINE1|BLOCK)?",
        f"({_CALL}|ALARMBOX)?LOCATION(TEXT|NAME)?",
        "INTERSECTION|(HUNDRED)?BLOCK|STREET(NAME|HIGHWAY)?",
        ".*(INCIDENT|SCENE)(FULL|STREET)+ADDRESS|(APPROXIMATE|DISPATCH|SCENE)(ADDRESS|LOCATION)",
    ],
    "latitude": [
        ".*LATITUDE.?|(GEO|GPS|INCIDENT)?LAT",
        "(POINT|GEO)?Y(COORD|COORDINATE)?|NORTHING",
    ],
    "longitude": [
        ".*LONGITUDE.?|(GEO|GPS|INCIDENT)?(LON|LONG|LNG)",
        "(POINT|GEO)?X(COORD|COORDINATE)?|EASTING",
    ],
    "point": [".*(LOCATION|POINT|GEOM|COORD|LATL|POSITION|SHAPE|WKT|GEOCODE).*"],
    "disposition": [f".*DISPOSITION{WORDS}?", ".*DISPOSITIONCODE|DISPO|OUTCOME"],
}

# A heading belongs to the first of these that it matches: "Hospital arrival" is not the scene.
TIMES = {
    "transporting": ["TRANSPORT(?!.*(ARRIV|COMPLET))|TOHOSP|(DEPART|LEFT|LEAVE)SCENE|ENROUTEHOSP"],
    "at_destination": ["HOSP|DESTINATION|FACILITY|TRANSPORT"],
    "closed": ["CLOSE", "(LAST.*|LU|INCIDENT|CALL|EVENT)CLEAR"],
    "cleared": ["CLEAR|AVAIL|INSERVICE", "CLR|RELEASE|TIMELEFT|COMPLETE|FINISH"],
    "on_scene": ["(ON|AT)SCENE", "ARRIV|ARRV|ARVD|ONLOCATION|SCENE"],
    "responding": [
        "ENROUTE|ENRT|RESPONDING|ONTHEWAY",
        "MOBILE|ACTIVATION|RESPOND|ROLLING",
        "RESPONSE(DTTM|DATETIME|TIMESTAMP|TIME|AT)",
    ],
    "dispatched": [
        "UNITNOTIFIED",
        "DISPATCH",
        "ASSIGN|MOBILI[SZ]|NOTIFIED|ALERT|PAGED|TONE|DISP(?!O)|SENT",
    ],
    "entered": ["ENTRY|ENTERED|QUEUE"],
    "answered": ["ANSWER|PICKUP"],
    "received": [
        "RECEIV|RECIEV|RCVD|RECV|RECEIPT|PSAP",
        "CALL",
        "CREAT|REPORTED|OPEN|ALARM|ALM",
        "INC(?!.*CONT)|EVENT|START|OCCUR|RESPONSE",
        "^(LOCAL|UTC)?(DATE|TIME|DATEANDTIME|DATETIME|TIMESTAMP|DTTM|WHEN|DAY)(LOCAL|UTC)?$",
    ],
}
# Lengths of time, and times of the paperwork.
NOT_A_STEP = (
    "SECONDS|SECS|MINUTES|MINS|DURATION|ELAPSED|TOTAL|INTERVAL|TURNOUT|TRAVEL|PROCESSING|ATTENDANCE"
    "|HOUROF|YEAR|MONTH|WEEK|UPDATE|MODIFIED|LOADED|ASOF|SECOND|TO(DISPATCH|ARRIV|ENROUTE|SCENE)"
)
# Only under such a heading is a bare number taken for a time.
SAYS_TIME = "DATE|TIME|DTTM|(DT|TM|TS|EDAT)$|^(ALARM|ARRIVAL|LUCLEAR|RECEIVED|DISPATCHED)$"

STREET = "STREET(NAME)?"
ADDRESS_PARTS = (
    "(STREET|HOUSE|ADDRESS|ADDR|ST)(NUMBER|NUM|NO)|NUMMILE",
    "(STREET|ST)?(PREFIX|PREDIR|PREDIRECTION)|STREET(PRE|DIR|DIRECTION)",
    STREET,
    "(STREET|ST)TYPE",
    "(STREET|ST)?(SUFFIX|POSTDIR)|STREETSUF",
)
# The headings and cells of a year, a month and a day.
_OF = "(CALL|INCIDENT|INC|ALARM|EVENT|CAL)?"
DATE_PARTS = (
    (f"{_OF}(YEAR|YR|YYYY)", re.compile(r"\d,?\d{3}(\.00?)?")),
    (f"{_OF}(MONTH|MON|MO|MM)", re.compile(r"\d\d?(\.00?)?|[A-Za-z]{3,9}")),
    (f"{_OF}(DAY|DAYOFMONTH|DD)", re.compile(r"\d\d?(\.00?)?")),
)
# What an unread column is warned of as, by any part of its heading, if this field has none.
RESEMBLES = {
    "unit": ("a unit", "(UNIT|APPARATUS|VEHICLE|ENGINE|PUMP|CALLSIGN)(?!.*(COUNT|TYPE|TIME))"),
    "nature": (
        "a nature",
        "(?<!UNIT)TYPE|NATURE|PROBLEM|SITUATION|COMPLAINT|CATEGORY|DESCR|REASON",
    ),
    "address": ("a place", "ADDR|STREET|LOCATION|INTERSECTION|PLACE"),
    "place": ("a place", "LATITUDE|LONGITUDE|COORD|GEOM|EASTING|NORTHING|^(LAT|LON|X$|Y$)"),
    "jurisdiction": ("a town", "^(INCIDENT|SCENE)?(CITY|TOWN|MUNICIPALITY|JURISDICTION)(NAME)?$"),
}

OPENING = ("received", "answered", "entered")
RUN = ("dispatched", "responding", "on_scene", "transporting", "at_destination", "cleared")
STEPS = (*OPENING, *RUN, "closed")
FIELDS = (*TEXTS, "date", *STEPS)
