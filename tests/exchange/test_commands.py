import io

import pytest
from django.core.management import call_command
from django.db import transaction

from dispatch.exchange.folders import import_region, import_table
from dispatch.exchange.tables import TABLES
from dispatch.plans.models import IncidentStatus, Milestone, Nature
from dispatch.plans.rspreq import rspreq
from dispatch.region.models import Capability, Channel, Station
from dispatch.rules.errors import Refused

pytestmark = pytest.mark.django_db

FIVE_TABLES = {
    "jurisdictions": "code,name\nVIL,Village\n",
    "stations": "station,jurisdiction,latitude,longitude\n1,VIL,44.1,-72.5\n",
    "units": "unit,station,capabilities\nE1,1,ENG SLED\n",
    "natures": "nature,description\nFIRE,Fire\n",
    "plans": 'nature,jurisdiction,requirements\nFIRE,VIL,"ENG, (SLED)"\n',
}


def run(*arguments, **options):
    out = io.StringIO()
    call_command(*map(str, arguments), stdout=out, **options)
    return out.getvalue()


def write(folder, tables):
    for kind, text in tables.items():
        (folder / f"{kind}.csv").write_text(text)
    return folder


def contents(folder):
    return {path.name: sorted(path.read_bytes().splitlines()) for path in folder.iterdir()}


def history_rows():
    return sum(table.model.history.count() for table in TABLES)


def test_five_tables_make_a_region(tmp_path):
    printed = run("import_region", write(tmp_path, FIVE_TABLES))
    assert "Created the new capability SLED" in printed
    assert rspreq("FIRE", "VIL").response.response_type.requirements == "ENG, (SLED)"
    assert set(Capability.objects.values_list("code", "name", "rank")) == {
        ("ENG", "engine", 10),
        ("SLED", "", None),
    }
    assert IncidentStatus.objects.get(code="WF").starts_elapsed
    assert Milestone.objects.get(code="UC").effect == "stop_elapsed"
    assert Channel.objects.exists()


def test_a_region_built_table_by_table_gets_the_defaults_too(tmp_path):
    write(tmp_path, FIVE_TABLES)
    for kind in FIVE_TABLES:
        assert run("import_data", kind, tmp_path / f"{kind}.csv", verbosity=0) == ""
    assert Milestone.objects.filter(code="UC").exists()


def test_defaults_never_join_what_is_on_file(town, tmp_path):
    report = import_region(str(write(tmp_path, {"natures": FIVE_TABLES["natures"], "unit": ""})))
    assert [change.key for change in report.differences] == ["FIRE"]
    assert str(report.notes[0]) == "unit.csv: Ignored: no table has this name."


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_phoenix_survives_export_and_import(tmp_path, file_format):
    with transaction.atomic():
        import_region("phoenix")
        run("export_region", tmp_path / "first", "--format", file_format)
        run("export_region", tmp_path / "csv")
        before = history_rows()
        assert import_region(str(tmp_path / "first")).differences == []
        assert import_region("phoenix").differences == []
        assert history_rows() == before
        transaction.set_rollback(True)
    import_region(str(tmp_path / "first"))
    run("export_region", tmp_path / "second")
    assert contents(tmp_path / "second") == contents(tmp_path / "csv")


def test_formulas_stay_text_and_longitudes_stay_numbers(town, tmp_path):
    Station.objects.filter(code="1").update(name="=1+1", notes='- "Peña"\r\nsecond line ')
    exported = run("export_data", "stations")
    assert ",-112," in exported
    assert ",'=1+1," in exported
    (path := tmp_path / "stations.csv").write_text(exported, "utf-8")
    assert import_table("stations", path).differences == []
    Station.objects.update(name="")
    import_table("stations", path)
    assert Station.objects.get(code="1").name == "=1+1"


@pytest.mark.parametrize(
    ("name", "flags", "start"),
    [("u.XLSX", [], b"PK"), ("u.csv", [], b"unit,"), ("u", ["--format", "xlsx"], b"PK")],
)
def test_one_table_is_written_to_a_file(town, tmp_path, name, flags, start):
    assert run("export_data", "units", "--output", tmp_path / name, *flags) == ""
    assert (tmp_path / name).read_bytes().startswith(start)
    assert "0 added, 0 changed, 17 unchanged" in run("import_data", "units", tmp_path / name)


def test_dry_run_prints_the_differences(town, tmp_path):
    write(tmp_path, {"natures": "nature,description\nTREE,Palm fire\n"})
    printed = run("import_data", "natures", tmp_path / "natures.csv", "--dry-run")
    assert "~ natures TREE  description: Tree fire → Palm fire" in printed
    assert Nature.objects.get(code="TREE").description == "Tree fire"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["import_region", "atlantis"], "not a folder or a shipped region"),
        (["import_region", "{}"], "holds no region tables"),
        (["import_region", "{}/file"], "use import_data"),
        (["import_data", "units", "{}/absent.csv"], "No such file"),
        (["export_data", "trucks"], 'Unknown table "trucks"'),
        (["export_data", "units", "--format", "xlsx"], "add --output units.xlsx"),
        (["export_data", "units", "-o", "{}/u.pdf"], 'Unknown format "pdf"'),
        (["export_data", "units", "-o", "{}/u.csv", "--format", "xlsx"], "no name for a file"),
        (["export_data", "units", "-o", "{}/absent/u.csv"], "Cannot write"),
        (["export_region", "{}/file"], "Cannot write"),
    ],
)
def test_refusals(tmp_path, arguments, message):
    (tmp_path / "file").touch()
    with pytest.raises(Refused, match=message):
        run(*(argument.format(tmp_path) for argument in arguments))
