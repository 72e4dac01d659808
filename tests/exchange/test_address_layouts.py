"""Address files in the layouts that agencies publish, and taking them back."""

import pytest
from django.core.management import call_command

from dispatch.exchange.addresses import reading
from dispatch.exchange.imports.job import Choices, Job, Unsettled
from dispatch.exchange.imports.running import run
from dispatch.exchange.imports.undoing import undo
from dispatch.exchange.problems import BadFile, StillNeeded
from dispatch.exchange.schematic import ground
from dispatch.geo.addresses import resolve, store_addresses
from dispatch.geo.models import Address, Street, StreetAlias
from dispatch.region.models import Jurisdiction, User
from dispatch.rules.errors import Forbidden

pytestmark = pytest.mark.django_db

ELM = "20 W ELM ST, AVON"
LAYOUTS = [
    ("StN_PreDir,StreetName,StN_PosTyp,Add_Number,Inc_Muni", "West,Elm,Street,20,Avon", ELM),
    ("Add_Number,St_Name,Inc_Muni,Post_City", "20,W Elm St,Unincorporated,Avon", ELM),
    ("ADDRNUM,STREET_PREFIX,STREET_NAME,STREET_TYPE,MUNICIPALITY", "20,W,ELM,ST,Avon", ELM),
    ("HOUSE_NUMB,STREET_PRE,STREET_NAM,STREET_TYP,MUNICIPALI", "20,W,ELM,ST,Avon", ELM),
    ("ADDRNUM,FULLNAME,FULLADDR,MUNICIPALITY", "20,W Elm St,20 W Elm St,Avon", ELM),
    ("ADDRESS,DIR,STREET,SUFFIX,TOWN", "20,W,ELM,ST,Avon", ELM),
    ("Add_Number,Street,St_PreDir,St_Name,St_PosTyp,A3", "20,W ELM ST,West,Elm,Street,Avon", ELM),
    ("number,predir,street,type,city", "20,W,W Elm St,St,Avon", ELM),
    ("address", '"20 West Elm Street, Avon, VT 05602"', ELM),
    ("address", "20 W Elm St Avon VT 05602", ELM),
    ("site address,city", "20 W Elm St Apt 2,Avon", "20 W ELM ST #2, AVON"),
    ("number,street", '"1,310",Elm St', "1310 ELM ST"),
    ("Add_Number,AddNum_Suf,St_Name", "20,½,Elm St", "20 1/2 ELM ST"),
    ("AddNum_Pre,Add_Number,St_Name", "112-,10,Elm St", "112-10 ELM ST"),
    ("number,street", "112-05,Elm St", "112-05 ELM ST"),
    ("AddNum_Pre,Add_Number,St_Name", "N,123,Elm St", "N123 ELM ST"),
    ("Add_Number,St_PreMod,St_PreTyp,St_Name", "9,Old,County Road,12", "9 OLD COUNTY ROAD 12"),
    (
        "Add_Number,St_Name,A3,Post_Comm,Structure,UnitPreTyp,UnitValue",
        "20,Elm St,Avon,Derby,Building B,Apartment,12",
        "20 ELM ST #B-12, AVON",
    ),
]


@pytest.fixture
def load(tmp_path):
    def load(header, *rows, at="44.2,-72.5", **how):
        path = tmp_path / "points.csv"
        path.write_text("\n".join([f"{header},lat,lon", *(f"{row},{at}" for row in rows)]))
        job = Job.of("addresses", path, **how)
        run(job)
        return job

    return load


def points():
    return sorted(Address.objects.values_list("street", "number", "latitude", "batch"))


@pytest.mark.parametrize(("header", "row", "label"), LAYOUTS)
def test_each_layout_gives_the_whole_address(load, header, row, label):
    assert load(header, row).findings.warnings == []
    point = Address.objects.get()
    unit, city = point.unit and f" #{point.unit}", point.city and f", {point.city}"
    assert f"{point}{unit}{city}" == resolve(label).match.label == label


def test_a_hyphen_is_no_range_where_the_file_shows_that_it_is_part_of_the_number(load):
    load("number,street", "37-45,Elm St", "112-10,Elm St")
    assert sorted(map(str, Address.objects.all())) == ["112-10 ELM ST", "37-45 ELM ST"]


def test_an_unread_column_that_matters_is_warned_of_and_can_be_mapped(load):
    table = "number,street,F1,F2,LOC_CITY,APT_ID,owner", "20,Elm,W,St,Avon,2,Lee"
    warnings = load(*table, dry_run=True).findings.warnings
    assert sorted(text.split('"')[1] for text in warnings) == ["APT_ID", "F1", "F2", "LOC_CITY"]
    load(*table, choices=Choices({"direction": "F1", "type": "F2"}, {"city": "Avon"}))
    assert resolve("20 Elm").match.label == ELM


def test_points_are_checked_against_the_region(load):
    town = Jurisdiction.objects.create(code="T", name="Town")
    town.stations.create(code="1", name="One", latitude=44.2, longitude=-72.5)
    table = "number,street", "20,Elm St"
    with pytest.raises(BadFile, match="100 miles from every station"):
        load(*table, at="37.7,-122.4")
    with pytest.raises(BadFile, match="--axis-order"):
        load(*table, at="-72.5,44.2")
    with pytest.raises(Unsettled):
        load(*table, at="-72.5,44.2", asks=True)
    load(*table, at="-72.5,44.2", choices=Choices(answers={"axis_order": "lon-lat"}))
    assert Address.objects.get().latitude == 44.2


def test_a_file_past_the_limit_or_from_a_planner_is_refused(load, monkeypatch):
    town = Jurisdiction.objects.create(code="T", name="Town")
    planner = User.objects.create(username="planner", role="planner", jurisdiction=town)
    with pytest.raises(Forbidden):
        load("number,street", "20,Elm St", user=planner)
    monkeypatch.setattr(reading, "MOST_ROWS", 1)
    with pytest.raises(BadFile, match="limit of 1 rows"):
        load("number,street", "20,Elm St", "22,Elm St")


def test_undo_brings_back_what_was_replaced_unless_a_later_import_builds_on_it(load):
    store_addresses([(20, "Elm St", 44.1, -72.5)])
    before = points()
    first = load("number,street", "20,Elm St", "5,Oak St").record
    second = load("number,street", "5,Oak St", "7,Oak St").record
    with pytest.raises(StillNeeded, match=f"Import {second.pk}"):
        undo(first)
    undo(second)
    undo(first)
    assert points() == before
    assert [street.name for street in Street.objects.all()] == ["ELM ST"]


def test_the_demos_points_come_back_when_the_last_real_ones_go(load):
    ground.lay()
    before, known = points(), str(Address.objects.first())
    first, second = (load("number,street", f"20,{name} St").record for name in ("Elm", "Oak"))
    undo(first)
    assert Address.objects.count() == 1
    undo(second)
    assert points() == before
    assert resolve(known).match or resolve(known).choices


def test_street_aliases_are_imported_and_taken_back(tmp_path):
    store_addresses([(20, "W Elm St", 44.1, -72.5)])
    (path := tmp_path / "aliases.csv").write_text("alias,street\nRoute 9,Elm St\n")
    call_command("import_data", "street_aliases", path, verbosity=0)
    assert resolve("20 Rte 9").match.key == "20 W ELM ST"
    call_command("undo_import", verbosity=0)
    assert not StreetAlias.objects.filter(retired=False).exists()
    assert resolve("20 Rte 9").match is None
