import json

import pytest
from django.core.management import call_command

from dispatch.exchange.addresses import import_addresses
from dispatch.exchange.problems import BadFile
from dispatch.exchange.schematic import ground
from dispatch.geo.addresses import resolve
from dispatch.geo.models import Address

HEADER = "LON,LAT,NUMBER,STREET,UNIT,CITY\n"
ROW = "-111.915,33.415,1450,E Peña Blvd,12,Tempe\n"
FEATURE = {
    "type": "Feature",
    "properties": {"number": 1450, "street": "E Peña Blvd", "unit": "12", "city": "Tempe"},
    "geometry": {"type": "Point", "coordinates": [-111.915, 33.415, 350]},
}
FILES = {
    "openaddresses": (HEADER + ROW).encode(),
    "windows": (HEADER + ROW).replace("\n", "\r\n").encode("cp1252"),
    "unicode text": ("Addresses\n" + HEADER + ROW).replace(",", "\t").encode("utf-16"),
    "decimal commas": (HEADER + ROW).replace(",", ";").replace(".", ",").encode("utf-8-sig"),
    "openstreetmap": b"lon,lat,addr:housenumber,addr:street,addr:unit,addr:city,building\n"
    b"-111.915,33.415,1450,East Pena Boulevard,Suite 12,Tempe,house",
    "nena": b"Add_Number,AddNum_Suf,St_PreDir,St_Name,St_PosTyp,Unit,Inc_Muni,Post_Comm,Long,Lat\n"
    b"1450.0,<Null>,East,Pena,Boulevard,Apt 12,Unincorporated,Tempe,-111.915,33.415",
    "geojson": json.dumps({"type": "FeatureCollection", "features": [FEATURE]}).encode(),
    "a feature a line": f"{json.dumps(FEATURE)}\n{json.dumps(FEATURE)}\n".encode(),
}


@pytest.fixture
def load(db, tmp_path):
    def load(content, **options):
        path = tmp_path / "points"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return import_addresses(path, **options)

    return load


@pytest.mark.parametrize("form", FILES)
def test_every_form_gives_the_same_point_once(load, form):
    assert load(FILES[form]).stored == (1, 0, 0)
    assert load(FILES[form]).stored == (0, 0, 1)
    stored = Address.objects.values_list("street", "number", "unit", "city", "latitude").get()
    assert stored == ("E PENA BLVD", 1450, "12", "TEMPE", 33.415)


def test_a_corrected_point_replaces_the_old_one_and_leaves_the_rest(load):
    load(HEADER + ROW + ROW.replace("1450", "1460;1470"))
    assert load(HEADER + ROW.replace("33.415", "33.5")).stored == (1, 1, 0)
    assert resolve("1450 E PENA BL").match.latitude == 33.5
    assert resolve("1470 E PENA BL").match.latitude == 33.415


def test_real_points_replace_the_demos_unless_the_file_is_refused(load):
    ground.lay()
    made_up = Address.objects.count()
    with pytest.raises(BadFile):
        load(HEADER)
    assert Address.objects.count() == made_up > 1
    load(HEADER + ROW)
    assert Address.objects.count() == 1


def test_the_command_saves_nothing_on_a_dry_run(db, tmp_path, capsys):
    (path := tmp_path / "points.csv").write_bytes(FILES["openaddresses"])
    call_command("import_data", "addresses", path, "--dry-run")
    assert "1 added" in capsys.readouterr().out
    assert not Address.objects.exists()


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("33.415,-111.915,1,Elm St,,", "look swapped"),
        ("40.7,-74.0,1,Elm St,,", "look swapped"),
        ("700512.1,878400.9,1,Elm St,,", "look projected"),
        ("0,0,1,Elm St,,", "no location"),
        ("-111.9,north,1,Elm St,,", "not a number"),
        ("-111.9,33.4,J,Elm St,,", "not a house number"),
        ("-111.9,33.4,1,,,", "street is missing"),
        ("-111.9,33.4,1,Elm St;Oak St,,", "more than one street"),
        ("-111.9,33.4,1,Elm St,Rear,2,Tempe", "more cells"),
    ],
)
def test_a_bad_row_is_named_and_a_file_of_them_is_refused(load, row, cause):
    with pytest.raises(BadFile, match=f"row 2: .*{cause}"):
        load(HEADER + row)
    report = load(HEADER + ROW + row)
    assert (report.stored.added, report.skipped, report.notes[0].row) == (1, 1, 3)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("number,street\n1,Elm St", "No column was found for: latitude"),
        (HEADER, "holds no addresses"),
        (HEADER + ROW + '-111.9,33.4,1,"Elm St\n' + ROW, "row 3: A quotation mark"),
        (FILES["a feature a line"][:-20], "cut short after feature 1"),
        (FILES["openaddresses"] + FILES["windows"], "mixes"),
    ],
)
def test_a_broken_file_imports_nothing(load, content, cause):
    with pytest.raises(BadFile, match=cause):
        load(content)
    assert not Address.objects.exists()
