"""What other systems call each field.

Each is a list of patterns, the best first, for a heading in capitals without spaces, punctuation
or a remark in brackets. A time's pattern may match any part of a heading, since its cells must
also be times. The other patterns match the whole heading.
"""

_CALL = "(CAD|MASTER|FIRE|EMS|STARFIRE|RANDOMIZED|IM)?(INCIDENT|INCI?|EVENT|CALL|CFS|RUN)"
_NUMBER = "(NUMBER|NUM|NBR|NO|NR|ID|KEY|REF|REFERENCE)"
_KIND = "(TYPE|NATURE|CLASSIFICATION|PROBLEM)"
_WORDS = "(DESC|DESCR|DESCRIPTION|TEXT|NAME)"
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
        f"(FIRST|PRIMARY|RESPONDING|ASSIGNED|DISPATCHED)?(ONSCENE|ARRIVING|IN)?{_UNIT}(ID|NAME)?",
    ],
    "nature": [
        f"NATURE(CODE)?|FINAL{_CALL}?{_KIND}",
        f"{_CALL}{_KIND}{_WORDS}?",
        f"{_CALL}?{_KIND}({_WORDS}|CODE|ID|FINAL|OFCALL|OFINCIDENT)?",
        f"(INITIAL|ORIGINAL|DISPATCH|CAD){_CALL}?{_KIND}({_WORDS}|CODE)?",
        f"STOPCODEDESCRIPTION|(CHIEF)?COMPLAINT|{_CALL}?(CATEGORY|GROUP|{_WORDS})",
    ],
    "address": [
        f"({_CALL}|FULL|STREET|BLOCK|LOCATION)?(ADDRESS|ADDR)(X|1|LINE1|BLOCK)?",
        f"({_CALL}|ALARMBOX)?LOCATION(TEXT|NAME)?",
        "INTERSECTION|(HUNDRED)?BLOCK|STREET(NAME|HIGHWAY)?",
    ],
    "latitude": [".*LATITUDE.?|(GEO|GPS|INCIDENT)?LAT", "(POINT|GEO)?Y(COORD|COORDINATE)?"],
    "longitude": [
        ".*LONGITUDE.?|(GEO|GPS|INCIDENT)?(LON|LONG|LNG)",
        "(POINT|GEO)?X(COORD|COORDINATE)?",
    ],
    "point": [".*(LOCATION|POINT|GEOM|COORD|LATL|POSITION|SHAPE|WKT|GEOCODE).*"],
    "disposition": [f".*DISPOSITION{_WORDS}?", ".*DISPOSITIONCODE|DISPO|OUTCOME"],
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
    "dispatched": ["DISPATCH", "ASSIGN|MOBILI[SZ]|NOTIFIED|ALERT|PAGED|TONE|DISP(?!O)|SENT"],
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

OPENING = ("received", "answered", "entered")
RUN = ("dispatched", "responding", "on_scene", "transporting", "at_destination", "cleared")
STEPS = (*OPENING, *RUN, "closed")
FIELDS = (*TEXTS, "date", *STEPS)
