"""An import may do nothing that its sender could not do in the admin."""

import pytest

from dispatch.exchange.exporting import export_table
from dispatch.exchange.tables import table_named
from dispatch.plans.models import Plan, ResponseType
from dispatch.region.models import Capability, Unit

pytestmark = pytest.mark.usefixtures("town")
UNITS = "unit,station,capabilities\n"
PLANS = "nature,jurisdiction,response_type,requirements\n"
RETIRE_TYPE = "response_type,jurisdiction,retired\n2-1,CTY,yes\n"


@pytest.fixture
def planner(sign_in):
    return sign_in("planner", jurisdiction="SUB").user


def test_a_planner_edits_their_rows_in_an_export_of_everyones(load, planner):
    text = export_table(table_named("units")).replace("E9,,9,ENG BLS", "E9,,8,ENG BLS")
    report = load(units=text.replace("ENG ALS BLS", "eng als bls"), user=planner)
    assert [change.key for change in report.differences] == ["E9"]
    assert Unit.objects.get(code="E9").history.first().history_user == planner


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("units", UNITS + "E1,1,ENG"),
        ("units", UNITS + "E1,7,ENG ALS BLS"),
        ("units", UNITS + "E7,1,ENG ALS BLS"),
        ("units", UNITS + "E99,1,ENG"),
        ("plans", PLANS + "TREE,CTY,,LAD"),
        ("natures", "nature,description\nTREE,Palm fire"),
        ("jurisdictions", "code,name\nCTY,Town"),
        ("jurisdictions", "code,name,parent\nVIL,Village,SUB"),
        ("recipients", "recipient,role,jurisdiction,email\nPD,police,SUB,pd@example.org"),
    ],
)
def test_a_planner_changes_nothing_of_anothers(errors, planner, kind, text):
    (error,) = errors(user=planner, **{kind: text})
    assert error.startswith(f"{kind}.csv, row 2, column")
    assert "You may edit only what belongs to" in error


def test_nor_the_requirements_of_anothers_plan(load, errors, planner):
    load(plans=PLANS + "TREE,CTY,,2 ENG")
    (error,) = errors(user=planner, plans=PLANS + "TREE,CTY,,LAD")
    assert "You may edit only" in error
    assert ResponseType.objects.get(code="TREE-CTY").requirements == "2 ENG"


def test_a_planner_creates_no_capability(errors, planner):
    (error,) = errors(user=planner, units=UNITS + "E7,7,ENGG")
    assert 'column capabilities: Unknown capability "ENGG". Did you mean ENG?' in error
    assert not Capability.objects.filter(code="ENGG").exists()


def test_a_viewer_changes_nothing(errors, sign_in):
    (error,) = errors(user=sign_in("viewer").user, units=UNITS + "E7,8,ENG")
    assert "Your role may not" in error


def test_a_response_type_is_retired_only_once_no_plan_sends_it(load, errors):
    (error,) = errors(response_types=RETIRE_TYPE)
    assert "row 2, column retired: 2-1 (CTY) is still sent by 1 response plan" in error
    load(response_types=RETIRE_TYPE, plans=PLANS + "HOUSE,CTY,1A,")
    assert ResponseType.objects.get(code="2-1").retired


def test_one_plans_requirements_do_not_change_another_plan(load, errors):
    load(plans=PLANS + "TREE,SUB,,2 ENG\nLOCK,SUB,TREE-SUB,")
    (error,) = errors(plans=PLANS + "TREE,SUB,,LAD")
    assert "column requirements: LOCK in SUB also sends TREE-SUB" in error
    lockout = Plan.objects.get(nature__code="LOCK", jurisdiction__code="SUB")
    assert lockout.response_type.requirements == "2 ENG"


def test_naming_a_retired_row_is_noted(load):
    load(stations="station,jurisdiction,latitude,longitude,retired\n20,CTY,33,-112,yes")
    (note,) = load(units=UNITS + "E1,20,ENG").notes
    assert str(note) == "units.csv, row 2, column station: 20 is retired."
