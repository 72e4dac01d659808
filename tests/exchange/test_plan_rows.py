import pytest

from dispatch.exchange.exporting import export_table
from dispatch.exchange.tables import table_named
from dispatch.plans.models import Plan, ResponseType

pytestmark = pytest.mark.usefixtures("town")
PLANS = "nature,jurisdiction,response_type,requirements\n"
TYPES = "response_type,jurisdiction,requirements\n"


def response(nature, jurisdiction):
    return Plan.objects.get(nature__code=nature, jurisdiction__code=jurisdiction).response_type


def test_a_type_is_the_nearest_up_the_parents_unless_its_owner_is_named(load):
    rows = "TREE,SUB,ST,\nHOUSE,SUB,1A,\nLOCK,SUB,ST@CTY,\nDRILL,CTY,ST@SUB,\n"
    load(response_types=TYPES + "ST,SUB,LAD\n", plans=PLANS + rows)
    assert str(response("TREE", "SUB")) == str(response("DRILL", "CTY")) == "ST (SUB)"
    assert str(response("HOUSE", "SUB")) == "1A (CTY)"
    assert str(response("LOCK", "SUB")) == "ST (CTY)"
    exported = export_table(table_named("plans"))
    assert "LOCK,SUB,,,,ST@CTY," in exported
    assert load(plans=exported).differences == []


def test_requirements_make_a_type_of_the_plans_own_and_leave_the_shared_one(load):
    report = load(plans=PLANS + 'TREE,CTY,,"2eng (als)"\nTREE,SUB,,\n')
    assert [note.text for note in report.notes] == ["Blank, so this plan suggests no units."]
    assert response("TREE", "CTY").requirements == "2 ENG, (ALS)"
    assert response("TREE", "SUB").requirements == ""
    assert response("LOCK", "CTY").requirements == "ENG"
    assert 'TREE,CTY,,,,,"2 ENG, (ALS)"' in export_table(table_named("plans"))
    assert "TREE-CTY" not in export_table(table_named("response_types"))


def test_a_change_of_own_requirements_is_reported_and_a_respelling_is_not(load):
    load(plans=PLANS + "TREE,SUB,,2 ENG\n")
    assert load(plans=PLANS + "TREE,SUB,,2engs\n").differences == []
    (change,) = load(plans=PLANS + "TREE,SUB,,LAD\n").differences
    assert change.fields == {"requirements": ("2 ENG", "LAD")}
    assert response("TREE", "SUB").history.count() == 2


def test_an_own_type_with_notes_is_exported_with_the_response_types(load):
    load(plans=PLANS + "TREE,SUB,,2 ENG\n")
    ResponseType.objects.filter(code="TREE-SUB").update(notes="Palms")
    tables = {kind: export_table(table_named(kind)) for kind in ("plans", "response_types")}
    assert "TREE,SUB,,,,TREE-SUB,," in tables["plans"]
    assert "Palms" in tables["response_types"]
    assert load(**tables).differences == []


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("TREE,SUB,ST,LAD", "column requirements: These are not the requirements of ST"),
        ("TREE,SUB,,2 ENGG", "Did you mean ENG?"),
        ("TREE,CTY,OWN,", "Write OWN@SUB"),
        ("TREE,SUB,OLD,", "is retired"),
        ("TREE,XYZ,ST,", 'Unknown jurisdiction "XYZ"'),
    ],
)
def test_refusals(errors, row, message):
    types = "response_type,jurisdiction,retired\nOWN,SUB,no\nOLD,SUB,yes\n"
    (error,) = errors(response_types=types, plans=f"{PLANS}{row}\n")
    assert message in error
