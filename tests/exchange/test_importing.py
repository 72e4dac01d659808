import pytest

from dispatch.exchange.tables.table import Table
from dispatch.plans.models import Nature, ResponseType
from dispatch.region.models import Capability, Channel, Jurisdiction, Station, Unit
from dispatch.rules.errors import Conflict

pytestmark = pytest.mark.usefixtures("town")
STATIONS = "station,jurisdiction,latitude,longitude\n"


def test_only_changed_rows_get_history_with_who_and_why(load, sign_in):
    text = "nature,description,priority\ntree,Tree fire,3.0\nHOUSE,House fire,1\nCAR,Car fire,\n"
    report = load(natures=text, user=sign_in("admin", "pat").user)
    assert [(d.key, d.added, d.fields) for d in report.differences] == [
        ("HOUSE", False, {"priority": ("2", "1")}),
        ("CAR", True, {"description": ("", "Car fire")}),
    ]
    assert report.unchanged == {"natures": 1}
    written = Nature.history.filter(history_source="import")
    assert set(written.values_list("code", "history_author", "history_change_reason")) == {
        ("HOUSE", "pat", "natures.csv"),
        ("CAR", "pat", "natures.csv"),
    }


def test_a_blank_cell_takes_the_default_and_an_absent_column_is_left_alone(load):
    load(natures="nature,description,priority\nLOCK,Lockout,\n")
    lock = Nature.objects.get(code="LOCK")
    assert (lock.priority, lock.response_code, lock.aoi) == (3, "2", True)


def test_a_dry_run_reports_and_saves_nothing(load):
    report = load(units="unit,station,capabilities\nE1,2,ENG DRONE\n", dry_run=True)
    assert list(report.lines(in_full=True)) == [
        "~ units E1  station: 1 → 2; capabilities: ENG ALS BLS → ENG DRONE",
        "units.csv, row 2, column capabilities: Created the new capability DRONE.",
        "units: 0 added, 1 changed, 0 unchanged",
        "Dry run: nothing was saved.",
    ]
    assert Unit.objects.get(code="E1").station.code == "1"
    assert not Capability.objects.filter(code="DRONE").exists()


def test_every_error_is_reported_at_once_and_nothing_is_saved(errors):
    found = errors(
        stations=STATIONS + "20,CTY,33,-112\n21,CTYY,north,-112\n20,SUB,33,-112\n",
        natures="nature,description,priority,response_code\nA B,,12,4\n",
        zones="zone,name\nLAKE,Lake\n",
    )
    assert [message.partition(":")[0] for message in found] == [
        "zones.csv",
        "stations.csv, row 3, column jurisdiction",
        "stations.csv, row 3, column latitude",
        "stations.csv, row 4, column station",
        "natures.csv, row 2, column nature",
        "natures.csv, row 2, column description",
        "natures.csv, row 2, column priority",
        "natures.csv, row 2, column response_code",
    ]
    assert "The column jurisdiction is missing" in found[0]
    assert "Did you mean CTY?" in found[1]
    assert not Station.objects.filter(code="20").exists()


def test_one_bad_row_is_one_error(errors):
    assert errors(
        stations=STATIONS + "20,CTY,,-112\n",
        units="unit,station,capabilities\nE20,20,ENG\n",
        response_types="response_type,jurisdiction,requirements\nX,CTY,E20\n",
        plans="nature,jurisdiction,response_type\nTREE,SUB,X\n",
    ) == ["stations.csv, row 2, column latitude: This cell may not be blank."]


def test_the_models_own_checks_run(errors):
    assert errors(
        jurisdictions="code,name,tactical_channels\nSUB,Suburb,Z9\n",
        greater_alarms="jurisdiction,level,through_level,requirements\nCTY,5,4,ENG\n",
    ) == [
        'jurisdictions.csv, row 2, column tactical_channels: Unknown channel "Z9".',
        "greater_alarms.csv, row 2, column through_level: The last level is below the first.",
    ]


def test_rows_may_name_rows_that_come_later(load):
    load(
        channels="channel,jurisdiction\nV1,VIL\n",
        jurisdictions="code,name,parent,tactical_channels\nVIL,Village,CO,V1\nCO,County,,\n",
    )
    village = Channel.objects.get(code="V1").jurisdiction
    assert (village.parent.code, village.tactical_channels) == ("CO", ["V1"])


def test_parent_and_child_can_change_places(load):
    load(jurisdictions="code,name,parent\nCTY,City,SUB\nSUB,Suburb,\n")
    assert [row.code for row in Jurisdiction.objects.get(code="CTY").lineage] == ["CTY", "SUB"]


@pytest.mark.parametrize("rows", ["CTY,City,SUB", "A,A,B\nB,B,A", "A,A,A"])
def test_a_cycle_of_parents_is_refused(errors, rows):
    (error,) = errors(jurisdictions=f"code,name,parent\n{rows}\n")
    assert "column parent: Parents may not form a cycle" in error


@pytest.mark.parametrize(
    ("point", "cause"),
    [
        ("-112,33", "swapped"),
        ("881234.5,-112", "projected"),
        ("33,112", "minus sign"),
        ("0,0", "missing"),
    ],
)
def test_misplaced_coordinates_are_refused_with_the_cause(errors, point, cause):
    (error,) = errors(stations=f"{STATIONS}20,CTY,{point}\n")
    assert cause in error


def test_a_swap_that_leaves_both_numbers_in_range_is_caught_by_the_other_stations(errors):
    Station.objects.update(latitude=42.3, longitude=-71.1)
    (error,) = errors(stations=f"{STATIONS}20,CTY,-71.1,42.3\n")
    assert "swapped" in error


def test_what_a_spreadsheet_did_is_undone(load):
    load(
        units="Unit ID;Station;Capabilities\n85.0;1.0;res, bls\n",
        response_types="response_type;jurisdiction;requirements\n1-Feb;City;-85\n",
    )
    assert Unit.objects.get(code="85").capabilities == ["RES", "BLS"]
    assert ResponseType.objects.get(code="2-1").requirements == "(85)"


def test_an_edit_made_during_the_import_is_not_overwritten(load, monkeypatch):
    monkeypatch.setattr(Table, "validate", lambda *_: Nature.objects.get(code="TREE").save())
    with pytest.raises(Conflict, match="try again"):
        load(natures="nature,description\nTREE,Palm fire\n")
