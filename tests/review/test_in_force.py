"""No edit today changes what is reported of a past call."""

from datetime import timedelta

import pytest
from django.utils import timezone

from dispatch.connections.neris.payloads import Payloads
from dispatch.incidents.models import Incident
from dispatch.plans.models import Nature
from dispatch.region.models import Jurisdiction, Station, Unit
from dispatch.review.outside_copy import outside_copy
from dispatch.review.reports.figures import report
from dispatch.review.reports.forms import PeriodForm
from dispatch.review.reports.measures import MEASURES
from dispatch.review.reports.scope import HOUR, PROVIDER
from tests.review.past_calls import past_call


def edit(model, key, **values):
    row = model.objects.get(code=key)
    for name, value in values.items():
        setattr(row, name, value)
    row.save()


def suburb():
    return Jurisdiction.objects.get(code="SUB")


def reported(day):
    form = PeriodForm({"after": f"{day}", "before": f"{day + timedelta(days=1)}"})
    assert form.is_valid()
    measures = list(MEASURES.values())
    return [report(form.scope(demo=False), measures, by, measures) for by in (HOUR, PROVIDER)]


EDITS = {
    "category": lambda: edit(Nature, "TREE", category="Medical"),
    "ems words": lambda: edit(Jurisdiction, "CTY", ems_words=["NOTHING", "INJURY"]),
    "coverage type": lambda: edit(Jurisdiction, "CTY", coverage_type="LAD"),
    "time zone": lambda: edit(Jurisdiction, "CTY", timezone="America/New_York"),
    "parent": lambda: edit(Jurisdiction, "SUB", parent=None),
    "station's jurisdiction": lambda: edit(Station, "1", jurisdiction=suburb()),
    "capabilities": lambda: edit(Unit, "E1", capabilities=["LAD"]),
}


@pytest.mark.parametrize("change", EDITS)
def test_an_edit_counts_only_for_later_calls(cad, change):
    today = timezone.now().date()
    days = [today + timedelta(days=n) for n in (-2, 2)]
    for day in days:
        for nature, where in (("TREE", "CTY"), ("FALL", "SUB")):
            past_call(f"{day}T23:30-07:00", nature, where, E1=(5, 75, 200), L1=(5, 60, 300))
            past_call(f"{day}T12:00-07:00", nature, where, E1=(5, 75, 200), L1=(5, 60, 300))
    past, later = map(reported, days)
    EDITS[change]()
    assert reported(days[0]) == past
    assert reported(days[1]) != later


def test_a_unit_that_moves_keeps_the_kind_of_engine_of_its_old_home(cad):
    edit(Jurisdiction, "SUB", coverage_type="LAD")
    day = timezone.now().date() + timedelta(days=1)
    past_call(f"{day}T12:00-07:00", E1=(5, 75, 200))
    before = reported(day)
    cad.clock.move_to(timezone.now() + timedelta(days=5))
    edit(Unit, "E1", station=Station.objects.filter(jurisdiction=suburb()).first())
    assert reported(day) == before


def test_neris_keeps_the_codes_of_the_day(cad):
    def payload(call):
        return Payloads().of(Incident.objects.get(pk=call.pk))

    call = cad.respond("TREE")
    cad(f"CLOSE {call}")
    before = payload(call)
    cad.wait(60)
    edit(Nature, "TREE", code="BUSH", response_code="2")
    edit(Unit, "E1", code="E100")
    assert payload(call) == before
    later = payload(cad.respond("BUSH"))
    [unit] = later["unit_responses"]
    assert (unit["reported_unit_id"], unit["response_mode"]) == ("E100", "NON_EMERGENT")


def test_a_call_that_was_medical_stays_so_for_an_outsider(cad):
    edit(Nature, "FALL", category="Medical")
    call = cad.enter("FALL")
    cad.wait(60)
    edit(Nature, "FALL", category="Service")
    assert outside_copy(Incident.objects.get(pk=call.pk)).nature == "Medical call"
