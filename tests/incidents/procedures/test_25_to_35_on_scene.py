import pytest

from dispatch.incidents.models import Alert
from dispatch.rules.errors import Conflict, Forbidden, NotUnderstood
from tests.builders import set_policy
from tests.desk import actor, alerts, assigned, history, state, status


@pytest.fixture
def fire(cad):
    return cad.respond("HOUSE")


def test_25_command_ends_when_its_unit_leaves(cad, fire):
    cad("CMD E1 Elm")
    cad("AOR E1")
    fire.refresh_from_db()
    assert (fire.command_unit, fire.command_name) == (None, "")


def test_26_the_latest_status_stands(cad, fire):
    cad(f"WF {fire}")
    cad(f"STATUS {fire} CO")
    fire.refresh_from_db()
    assert (fire.status.code, len(history(fire, "status"))) == ("CO", 2)


def test_27_command_stops_the_notices_and_resumes_them_on_their_old_clock(cad, fire):
    cad(f"WF {fire}")
    cad(f"ETN {fire} OFF")
    cad.wait(700)
    cad(f"ETN {fire} ON")
    cad.wait(200)
    assert [alert.text.split()[1] for alert in alerts("elapsed")] == ["15"]


def test_28_an_extended_transfer_is_prompted_after_thirty_minutes(cad):
    call = cad.enter("FALL")
    cad(f"DISP {call} R2 R5")
    for line in ("ONS R2 R5", "TRN R2 R5", "DST R2 R5"):
        cad(line)
        cad.wait(100)
    cad("AOR R5")
    cad.wait(1699)
    assert not alerts("long_transfer")
    cad.wait(1)
    cad("EPT R2 R2")
    [prompt] = alerts("long_transfer")
    assert (prompt.unit.code, bool(prompt.confirmed_at)) == ("R2", True)


@pytest.mark.parametrize(
    ("nature", "lines", "calls"),
    [
        ("HOUSE", ["WF E1"], 0),
        ("STR1A", ["WF E1", "BAL E1 WF1A"], 1),
        ("HOUSE", ["WF E1", "BAL E1 STR1A"], 1),
        ("HOUSE", ["BAL E1 WF1A"], 1),
        ("HOUSE", ["GA E1 STRUCT 2", "GA E1 STRUCT 3"], 2),
        ("HOUSE", ["ALLCALL E1 Tanker overturned"], 1),
    ],
)
def test_30_all_call(cad, nature, lines, calls):
    cad.respond(nature)
    for line in lines:
        cad(line)
    assert len(alerts("all_call")) == calls


def test_30_four_companies_on_a_non_structure_incident_where_the_policy_says(cad, town):
    set_policy(town.children.get(), all_call_companies=4)
    tree = cad.enter("TREE", 9)
    cad(f"DISP {tree} E9 E8 E7 BC7 HM8")
    assert not alerts("all_call")
    cad(f"DISP {tree} L7")
    cad(f"DISP {cad.enter('HOUSE', 8)} E1 E2 L1 L3")
    assert [alert.incident for alert in alerts("all_call")] == [tree]
    with pytest.raises(Forbidden):
        cad(f"ALLCALL {tree}", by=actor("tro"))


def test_31_level_1_has_a_direction_and_level_2_is_prompted_at_a_second_alarm(cad, fire):
    assert cad("STG E2 north") == "E2 is in Level I staging, north of the scene."
    assert status("E2") == "staged"
    cad(f"GA {fire} STRUCT 2")
    cad(f"STAGE {fire} A3 the school lot")
    fire.refresh_from_db()
    assert (fire.staging_place, fire.staging_channel.code) == ("the school lot", "A3")
    assert alerts("staging", fire)[0].confirmed_at


def test_32_sectors_and_their_roll_call(cad, fire):
    for line in ("SECTO E1 inter", "SECTM L1 INTER", "SECTO E2 INTER", "SECTX L1"):
        cad(line)
    assert [each.unit.code for each in fire.assigned().filter(sector_officer=True)] == ["E2"]
    assert cad(f"PAR {fire} INTER") == "Roll call (PAR), sector INTER: E1, E2."
    with pytest.raises(NotUnderstood, match="one to six"):
        cad("SECTM L1 INTERIOR")


def test_33_an_emergency_stays_open_until_someone_acknowledges_it(cad, fire):
    cad("EMER E9", by=actor("unit", unit="E9"))
    cad(f"MAY {fire} L1", by=actor("unit", unit="L1"))
    cad(f"CLOSE {fire}")
    off_call, mayday = alerts("emergency")
    assert cad("ALERTS").splitlines()[:2] == [
        f"{off_call.pk} Center: EMERGENCY TRAFFIC from E9.",
        f"{mayday.pk} {fire}: MAYDAY from L1 at {fire.location}, channel A2.",
    ]
    cad(f"CONFIRM {mayday.pk}")
    assert Alert.objects.get(pk=mayday.pk).confirmed_by == "desk"


def test_34_a_cleared_channel_loses_its_other_incidents_and_gets_no_new_ones(cad, fire):
    _second, sharing = cad.respond("TREE", 3), cad.respond("TREE", 5)
    assert cad(f"CLRCH {fire}").endswith(f"{sharing} moved to A3.")
    assert "Tell E5 to switch to channel A3" in alerts("channel", sharing)[0].text
    assert cad.respond("TREE", 5, jurisdiction="CTY").channel.code == "A3"
    with pytest.raises(Conflict, match="is cleared for"):
        cad(f"CHAN {sharing} A2")


def test_34_each_unit_acknowledges_a_change_and_one_that_does_not_is_named(cad, fire):
    cad(f"CHAN {fire} A1")
    for unit in ("E1", "L1", "BC1"):
        answer = cad(f"TCA {fire} {unit}")
    assert answer.endswith("Not yet heard: E2.")
    assert cad(f"ITC {fire}").endswith("Never acknowledged channel A1: E2.")


def test_35_hold_releases_the_rest_and_gives_the_disposition(cad, fire):
    with pytest.raises(Conflict, match="E9 is not on"):
        cad(f"HOLD {fire} E1 E9")
    cad(f"HOLD {fire} E1, L1; Food on the stove")
    assert (assigned(fire), status("BC1")) == (["E1", "L1"], "on_radio")
    cad("AOR E1 L1")
    assert (state(fire), fire.disposition) == ("closed", "Food on the stove")
