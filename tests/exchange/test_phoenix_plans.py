"""The imported Phoenix region says what the agencies' manuals say."""

from collections import Counter
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.db import transaction

from dispatch.incidents.recommend.aid import Aid
from dispatch.plans.lookup import response_types_in
from dispatch.plans.models import GreaterAlarm, IncidentStatus, Milestone, Nature
from dispatch.plans.rspreq import rspreq
from dispatch.region.models import Channel, Jurisdiction, Place, Station, Unit, Zone
from dispatch.region.policy import Policy

pytestmark = pytest.mark.django_db

THREE_ONE = "3 ENG, LAD, 2 BC, RES within 4 mi"
STAFF = "SDC, NDC, CV, U, RH, C957, C307 within 4 mi, (SC), (ALS)"
HIGH_RISE = "HOSE, (E1), (E2), (L1)"
TEMPE_FIRST_ALARM = "4 ENG, 2 LAD, U, 2 BC, RES, (ALS)"
FIRST_ALARMS = "APT1A COMM HOUS1A HR1A STR1A"
IMMEDIATE = f"CODE CODEC CODEP DR DR2 DR3 CHOKE CHOKEC CHOKEP {FIRST_ALARMS}"


@pytest.fixture(scope="module", autouse=True)
def _imported_once(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        call_command("import_region", "phoenix", verbosity=0)
        yield
        transaction.set_rollback(True)


def city(code):
    return Jurisdiction.objects.get(code=code)


def natures(**where):
    return set(Nature.objects.filter(**where).values_list("code", flat=True))


def test_there_are_174_natures_each_with_a_phoenix_plan():
    assert Counter(Nature.objects.values_list("category", flat=True)) == {
        "ALS medical": 28,
        "ALS or BLS medical": 19,
        "Minor medical": 8,
        "Violent medical": 2,
        "Auto accident": 11,
        "Aircraft": 5,
        "Other medical": 3,
        "Fire": 28,
        "Fire, 3-1": 18,
        "Fire, first alarm": 5,
        "Brush fire": 3,
        "Hazardous materials": 11,
        "Technical rescue": 9,
        "Service": 24,
    }
    assert len(natures(plans__jurisdiction__code="PHX", plans__zone=None)) == 174
    assert all(code.isascii() for code in natures())


def test_the_fleet_and_places_are_loaded():
    assert (Station.objects.count(), Unit.objects.count(), Place.objects.count()) == (64, 198, 46)


@pytest.mark.parametrize(
    ("codes", "requirements"),
    [
        ("CB CP BOATA TASER CHOKE", "MPW, (BLS), (ALS)"),
        ("CODE CODEC CODEP DR DR2 DR3 ELEC GSW HANG STAB", "MPW, RES, (BLS), (ALS)"),
        ("ILL CKWELF EYE MEDALM", "BLS, (MPW)"),
        ("FALLM 962", "MPW, (BLS)"),
        ("962PD", "MPW, RES, (BLS), (ALS), (CMD)"),
        ("ASSPD OH", "MPW"),
        ("FUEL CKELEC", "ENG"),
        ("FUELF", "ENG, FOAM"),
        ("CKFOUT", "ENG, (ENG|LAD)"),
        ("HOUSE 1000 TRKU", THREE_ONE),
        ("CARU VEHU", f"{THREE_ONE}, VENT1"),
        ("HR3-1", f"{THREE_ONE}, HOSE, 2 HIRISE"),
        ("APT1A COMM HOUS1A STR1A", f"5 ENG, 2 LAD, RES, 2 BC, {STAFF}"),
        ("HR1A", f"5 ENG, 2 LAD, RES, 2 BC, {STAFF.replace(' U,', ' 3 U,')}, {HIGH_RISE}"),
        ("CRASH", "2 ENG, LAD, BC, RES, U, 2 BR, TANKER, (ALS), (EXT)"),
        ("BR1A", "5 ENG, 4 BR, 2 TANKER, 2 BC, U, RH, CV, R41, SDC, NDC"),
        ("TREERS", "ENG, LAD, BC, C957, C274, (2 TRT), (TS), (ELEV)"),
        ("CCTC DRILL MA TEST", ""),
    ],
)
def test_phoenix_requirements(codes, requirements):
    for code in codes.split():
        answer = rspreq(code, "PHX")
        assert answer.response, code
        assert answer.requirements == requirements, code


def test_items_that_the_scan_broke_are_whole():
    assert rspreq("HAZ1A", "PHX").requirements.startswith("4 ENG, 2 LAD, CV,")
    assert rspreq("RES1A", "PHX").requirements.endswith("(AHE), (RES)")


def test_bls_natures_can_be_sent_as_als_except_two():
    bls = natures(category="ALS or BLS medical")
    upgraded = {c for c in bls if rspreq(c, "PHX", als=True).requirements == "MPW, (BLS), (ALS)"}
    assert bls - upgraded == {"EYE", "MEDALM"}
    assert natures(response_code="none") == bls


def test_minor_medicals_and_most_service_calls_are_code_2_and_aoi():
    urgent = {"BARHOS", "BEE", "ENG", "LAD", "UTIL", "WIRES"}
    aoi = natures(category__in=["Minor medical", "Service"]) - urgent
    assert natures(aoi=True) == natures(response_code="2") == natures(priority=5) == aoi
    assert not aoi & {"FUEL", "CKELEC", "CKWELF"}


def test_immediate_dispatch_staging_and_priorities():
    assert natures(immediate=True) == set(IMMEDIATE.split())
    assert natures(stage=True) == {"GSWS", "STABS"}
    assert natures(priority=1) == set(f"{IMMEDIATE} A21A BR1A HAZ1A HAZMED MED1A RES1A".split())
    assert natures(priority=2) >= {"CP", "962A", "HOUSE", "GASL", "MTNRES", "A2"}
    assert natures(priority=3) >= {"FALL", "962", "CAR", "BR", "WIRES"}
    assert not Nature.objects.exclude(notes__startswith="Assumed: priority")


@pytest.mark.parametrize(("jurisdiction", "zone"), [("PEO", "LAKE-PLEASANT"), ("TMP", "TOWN-LAKE")])
def test_a_boat_accident_on_a_lake_gets_a_3_1_medical(jurisdiction, zone):
    answer = rspreq("BOATA", jurisdiction, zone=zone)
    assert answer.response_type == "3-1-M"
    assert answer.requirements == "3 ENG, LAD, 2 BC, 2 RES, (2 ALS)"


def test_sky_harbor_gets_arf2_1():
    answer = rspreq("A2", "PHX", zone="SKY-HARBOR")
    assert answer.response_type == "ARF2-1"
    assert answer.requirements == rspreq("A2", "PHX").requirements


@pytest.mark.parametrize(
    ("jurisdiction", "code", "requirements"),
    [
        ("PHX", "WF", "4 ENG, LAD, 2 BC, RES within 4 mi, RES, U, CCU, RH"),
        ("PHX", "WF1A", f"7 ENG, 3 LAD, 2 RES, 3 BC, {STAFF}"),
        ("TMP", "WF", "2 ENG, LAD, BC, U"),
        ("TMP", "WF1A", TEMPE_FIRST_ALARM),
    ],
)
def test_working_fires(jurisdiction, code, requirements):
    assert response_types_in(city(jurisdiction))[code].requirements == requirements


def test_tempe_has_each_of_its_assignments():
    assignments = (
        "EM EM-A EM-V EM-VA EM-VP EM-VX EM-X 2-1-M 1A-M ST 2-1 1A "
        "SD SD-H 2-1-H 2-1-HM 1A-H 1A-HM SD-R 2-1-R 1A-R"
    )
    assert {row.code for row in city("TMP").response_types.all()} >= set(assignments.split())


def test_tempe_overrides_fires_and_inherits_the_rest():
    expected = {
        **dict.fromkeys(natures(category="Fire") - {"CKFOUT"}, "ENG"),
        **dict.fromkeys(natures(category="Fire, 3-1"), "2 ENG, LAD, BC"),
        **dict.fromkeys(["CARU", "VEHU"], "2 ENG, LAD, BC, VENT1"),
        "HR3-1": "2 ENG, LAD, BC, HOSE, 2 HIRISE",
        **dict.fromkeys(FIRST_ALARMS.split(), TEMPE_FIRST_ALARM),
        "HR1A": f"4 ENG, 2 LAD, 3 U, 2 BC, RES, (ALS), {HIGH_RISE}",
    }
    own = {plan.nature.code: plan.response_type.requirements for plan in city("TMP").plans.all()}
    assert own == expected
    assert rspreq("CP", "TMP").inherited


def test_greater_alarms():
    alarms = {
        (row.jurisdiction.code, row.alarm_type, row.level, row.through_level): row.requirements
        for row in GreaterAlarm.objects.all()
    }
    second = {kind for owner, kind, level, _ in alarms if (owner, level) == ("PHX", 2)}
    assert second == {"BRUSH", "HAZMAT", "HIRISE", "MED", "REHAB", "RESCUE", "STRUCT", "STRMED"}
    assert alarms["PHX", "STRUCT", 2, None] == "6 ENG, 3 LAD, 6 BC, U, RH"
    assert alarms["PHX", "", 3, 9] == "4 ENG, 2 LAD, BC"
    assert alarms["TMP", "STRUCT", 2, None] == "4 ENG, 2 LAD, U, 2 BC"
    assert alarms["TMP", "", 3, None] == "4 ENG, 2 LAD, U, BC"
    assert alarms["TMP", "", 4, 9] == "4 ENG"


def test_timers_and_tactical_channels():
    shared = {
        "timezone": "America/Phoenix",
        "ack_seconds": 60,
        "cover_seconds": 120,
        "no_contact_seconds": 180,
        "aoi_seconds": 600,
        "elapsed_every_seconds": 300,
    }
    assert city("PHX").policy == Policy(
        **shared,
        ack_attempts=1,
        elapsed_from="status",
        elapsed_first_seconds=300,
        tactical_channels=("A2", "A3", "A5", "A6", "A9"),
    )
    assert city("TMP").policy == Policy(
        **shared,
        ack_attempts=3,
        all_call_companies=4,
        elapsed_from="receipt",
        elapsed_first_seconds=600,
        elapsed_last_seconds=1800,
        tactical_channels=("A7", "A8"),
    )
    assert city("GLN").policy == city("PHX").policy


@pytest.mark.parametrize(("jurisdiction", "timed"), [("PHX", {"WF", "WHZ"}), ("TMP", {"WF"})])
def test_statuses(jurisdiction, timed):
    statuses = IncidentStatus.used_in(city(jurisdiction))
    assert set(statuses) == {"WF", "WHZ", "WTR", "CO", "MM"}
    assert {code for code, row in statuses.items() if row.starts_elapsed} == timed


@pytest.mark.parametrize(("jurisdiction", "reserved"), [("PHX", ""), ("TMP", "AC UC CO")])
def test_milestones(jurisdiction, reserved):
    milestones = Milestone.used_in(city(jurisdiction))
    assert len(milestones) == 28
    assert {code for code, row in milestones.items() if row.command_only} == set(reserved.split())
    assert {code: row.effect for code, row in milestones.items() if row.effect} == {
        "UC": "stop_elapsed",
        "CT": "end_command",
        "XCM": "clear_command",
        **dict.fromkeys(["906", "MAY", "ETT"], "emergency"),
        "TCA": "channel_ack",
        "ITC": "channel_done",
        "EPT": "long_transfer",
        "PAR": "sector_roll",
    }


def test_structure_fires_and_first_alarms():
    first_alarms = set(FIRST_ALARMS.split())
    assert natures(first_alarm=True) == first_alarms
    assert natures(structure=True) == first_alarms | natures(category="Fire, 3-1") - {"TRAIN"}
    for code in ("PHX", "TMP"):
        types, statuses = response_types_in(city(code)), IncidentStatus.used_in(city(code))
        assert {name for name, row in types.items() if row.first_alarm} == {"1A", "1A-HR", "WF1A"}
        assert {name for name, row in statuses.items() if row.working_fire} == {"WF"}


@pytest.mark.parametrize(
    ("where", "zone", "unasked", "one_way"),
    [
        ("TMP", "", "PHX TMP", ""),
        ("RMF", "", "RMF", ""),
        ("OUT", "", "OUT", ""),
        ("RMF", "RMF-BORDER", "PHX TMP RMF", ""),
        ("SCT", "RMF-BORDER", "PHX TMP RMF", ""),
        ("GRI", "GILA-BORDER", "PHX TMP GRI", ""),
        ("GLN", "LUKE-5-MILES", "PHX TMP LAF", "LAF"),
        ("LAF", "LUKE-BASE", "PHX TMP LAF", ""),
    ],
)
def test_whose_units_go_without_approval(where, zone, unasked, one_way):
    aid = Aid.at(city(where), Zone.objects.filter(code=zone), approved=())
    agencies = Jurisdiction.objects.filter(code__in=["PHX", "TMP", "RMF", "GRI", "LAF", "OUT"])
    assert {row.code for row in agencies.exclude(pk__in=aid.needs_approval)} == set(unasked.split())
    assert {row.code for row in agencies.filter(pk__in=aid.one_way)} == set(one_way.split())


def test_channels():
    decks = {f"{deck}{number}" for deck in "AB" for number in range(1, 13)}
    assert {row.code for row in Channel.objects.filter(jurisdiction=None)} == decks
    assert {row.code for row in city("TMP").channels.all()} == {f"T{n}" for n in range(13, 25)}
    assert Channel.objects.get(code="A3").rx_mhz == Decimal("154.070")
