"""A fire logged badly, and then corrected, is reported as the same fire logged perfectly."""

import json
import random
from datetime import timedelta

import pytest
from django.db import transaction
from django.utils import timezone

from dispatch.connections.neris.payloads import Payloads
from dispatch.incidents.models import Incident
from dispatch.incidents.record.chain import verify
from dispatch.region.models import Jurisdiction, Unit
from dispatch.review.reports.figures import report
from dispatch.review.reports.measures import FIRST_ENGINE, FULL_ASSIGNMENT, MEASURES, PROCESSING
from dispatch.review.reports.scope import Scope

UNITS = ("E1", "E2", "L1")
# Seconds after the call.
STATUSES = sorted(
    (start + 10 * place, word, unit)
    for start, word in ((30, "ACK"), (200, "ONS"), (900, "AOR"))
    for place, unit in enumerate(UNITS)
)


def figures(began):
    scope = Scope(after=began - timedelta(days=1), before=began + timedelta(days=9))
    return report(scope, list(MEASURES.values())).totals


def times_in(payload):
    return [word for word in json.dumps(payload, default=str).split('"') if "2026-06-01" in word]


def work_the_fire(cad, began, dice=None):
    def at(seconds):
        cad.clock.move_to(began + timedelta(seconds=seconds))
        return timezone.now().isoformat()

    at(0)
    fire = cad.enter("HOUSE")
    sent = at(10)
    at(14 if dice else 10)
    cad(f"DISP {fire} {' '.join(UNITS)} WAIVE AT {sent}")
    corrections = []
    for seconds, word, unit in STATUSES:
        true = at(seconds)
        slip = dice and dice.choice(["late", "unnoticed", "key", "unit", "duplicate"])
        if slip == "key":
            cad(f"AIQ {unit}"), cad(f"UNDO {unit}")
        elif slip == "unit" and word == "ACK":
            other = UNITS[UNITS.index(unit) - 1]
            cad(f"ONS {other}"), cad(f"UNDO {other}")
        elif slip == "duplicate":
            cad(f"DUP {cad.enter('HOUSE')} {fire}")
        if slip in ("late", "unnoticed"):
            at(seconds + 7)
        cad(f"{word} {unit}" + f" AT {true}" * (slip == "late"))
        corrections += [f"TIME {fire} {unit} {word} AT {true}; radio log"] * (slip == "unnoticed")
        if (word, unit) == ("ONS", UNITS[-1]):
            declared = at(300)
            at(400 if dice else 300)
            cad(f"WF {fire} AT {declared}"), cad(f"PAC {fire} AT {declared}")
            if Incident.objects.get(pk=fire.pk).owed:
                cad(f"WAIVE {fire}")
    for line in corrections:
        cad(line)
    fire = Incident.objects.get(pk=fire.pk)
    assert (fire.state, verify(fire)) == ("closed", [])
    return figures(began), times_in(Payloads().of(fire))


@pytest.mark.parametrize("seed", range(4))
def test_random_mistakes_leave_no_trace_in_the_figures(cad, seed):
    began = timezone.now()
    with transaction.atomic():
        perfect = work_the_fire(cad, began)
        transaction.set_rollback(True)
    assert len(perfect[1]) > 12
    assert work_the_fire(cad, began, random.Random(seed)) == perfect


def test_an_edit_today_does_not_change_past_figures(cad):
    for row in Jurisdiction.objects.all():
        row.save()  # The town was built by the real clock, so its history starts after this day.
    began, fire = timezone.now(), cad.enter("TREE")
    for line in (f"DISP {fire}", "ACK E1", "ONS E1", "AOR E1"):
        cad.wait(30)
        cad(line)
    before = figures(began)
    assert (before[FIRST_ENGINE].count, before[PROCESSING].late) == (1, 0)
    cad.wait(3600)
    engine, home = Unit.objects.get(code="E1"), Jurisdiction.objects.get(pk=fire.jurisdiction_id)
    engine.capabilities, home.processing_seconds = ["LAD"], 10
    engine.save(), home.save()
    assert figures(began) == before
    later = cad.enter("TREE")
    for line in (f"DISP {later} E1", "ACK E1", "ONS E1"):
        cad.wait(30)
        cad(line)
    after = figures(began)
    assert (after[FIRST_ENGINE].count, after[PROCESSING].late) == (1, 1)


def test_a_unit_sent_twice_is_one_unit(cad):
    began, fire = timezone.now(), cad.enter("HOUSE")
    for line in ("DISP {} E1 E2", "CANCEL E2", "DISP {} E2", "ACK E1 E2", "ONS E1", "ONS E2"):
        cad(line.format(fire))
        cad.wait(10)
    assert figures(began)[FULL_ASSIGNMENT].p90_seconds == 20
