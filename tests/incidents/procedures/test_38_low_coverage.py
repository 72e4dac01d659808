from functools import partial

import pytest

from dispatch.commands.run import run_line
from dispatch.incidents.models import Notification
from dispatch.incidents.reconcile.due import run_due
from dispatch.region.models import Capability, CoverageMinimum, Unit
from tests.desk import alerts
from tests.incidents.test_races import at_once


@pytest.fixture
def minimums(town):
    """The city has four engines and two ladders. Its suburb has no minimums."""
    for code, minimum in [("ENG", 3), ("LAD", 2)]:
        town.minimums.create(capability=Capability.objects.get(code=code), minimum=minimum)


def dips():
    return [alert.text for alert in alerts("low_coverage")]


def test_the_shift_commander_is_notified_once_per_dip(cad, minimums):
    cad("UNAV E1 30 Flat tire")
    assert dips() == []
    cad.respond("TREE")
    cad("UNAV E3 30 Flat tire")
    cad("UNAV L1 30 Flat tire")
    cad("AIQ E1 E3")
    [notice] = Notification.objects.all()
    assert notice.role == "shift_commander"
    assert notice.text == "Low coverage in City: 2 ENG available, below the minimum of 3."
    assert dips() == [f"{notice.text} Notify the shift commander."]
    cad("AIQ L1")
    assert alerts("low_coverage")[0].confirmed_at
    cad("UNAV L3 30 Flat tire")
    assert "1 LAD available" in dips()[1]
    assert Notification.objects.count() == 2


def test_a_move_up_counts_where_it_is_and_minimums_are_not_inherited(cad, minimums):
    cad("MOVE L7 1")
    cad("MOVE L1 9")
    assert dips() == []
    cad("MOVE L7 7")
    [dip] = dips()
    assert "City: 1 LAD" in dip


def test_the_sweep_notices_a_change_of_configuration(cad, minimums):
    Unit.objects.filter(code="L1").update(retired=True)
    cad.work()
    CoverageMinimum.objects.update(retired=True)
    cad.work()
    [alert] = alerts("low_coverage")
    assert alert.confirmed_at


@pytest.mark.django_db(transaction=True)
def test_simultaneous_changes_make_one_dip_without_waiting_for_a_sweep(cad, minimums):
    lines = [f"UNAV {unit} 30 Flat tire" for unit in ("E1", "E2", "E3")]
    at_once(*[partial(run_line, cad.actor, line) for line in lines])
    assert len(dips()) == 1


def test_phoenix_starts_above_12_engines_and_3_ladders(phoenix, clock):
    assert [str(row) for row in CoverageMinimum.objects.all()] == ["12 ENG in PHX", "3 LAD in PHX"]
    run_due(by="worker")
    assert dips() == []
