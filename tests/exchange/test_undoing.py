"""Taking back an import of audited rows."""

import pytest
from django.core.management import call_command

from dispatch.exchange.models import Import
from dispatch.plans.models import Nature
from dispatch.rules.errors import Conflict


@pytest.fixture
def natures(town, tmp_path):
    def run(*rows):
        path = tmp_path / "natures.csv"
        path.write_text("\n".join(["nature,description,category", *rows]))
        call_command("import_data", "natures", path, verbosity=0)

    return run


def undo(*number):
    call_command("undo_import", *number, verbosity=0)


def described():
    return dict(Nature.objects.values_list("code", "description"))


def test_additions_go_and_changes_are_reversed_one_import_at_a_time(natures):
    before = described()
    natures("CAT,Cat in a tree,Service", "TREE,Tree alight,Fire")
    natures("CAT,Cat on a roof,Service")
    natures("CAT,Cat on a roof,Service")  # changes nothing, so it is passed over
    undo()
    assert described()["CAT"] == "Cat in a tree"
    undo()
    assert described() == before
    with pytest.raises(Conflict, match="no import"):
        undo()


def test_a_later_edit_refuses_it(natures):
    natures("CAT,Cat in a tree,Service", "DOG,Dog in a well,Service")
    first = Import.objects.get()
    natures("CAT,Cat on a roof,Service")
    with pytest.raises(Conflict, match="CAT Cat on a roof: Description was changed"):
        undo(first.pk)
    assert "DOG" in described()


def test_a_call_that_uses_a_row_refuses_it(natures, cad):
    natures("CAT,Cat in a tree,Service", "DOG,Dog in a well,Service")
    cad.enter("CAT")
    with pytest.raises(Conflict, match="CAT Cat in a tree is used by 1 incident"):
        undo()
    assert "DOG" in described()
