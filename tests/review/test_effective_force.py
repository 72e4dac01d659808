"""The time until enough people are at a structure fire."""

from datetime import timedelta

from django.utils import timezone

from dispatch.review.reports.figures import report
from dispatch.review.reports.measures import CAREER_FORCE, FORCES, VOLUNTEER_FORCE
from dispatch.review.reports.scope import Scope
from tests.builders import set_policy


def totals():
    now = timezone.now()
    return report(Scope(now - timedelta(days=1), now + timedelta(days=1)), FORCES).totals


def fire(cad, arrivals, nature="HOUSE"):
    """Turnout takes 30 s. Then each unit arrives so long after the one before."""
    call, units = cad.enter(nature), " ".join(arrivals)
    cad(f"DISP {call} {units}")
    cad.clock.shift(30)
    cad(f"ACK {units}")
    for unit, seconds in arrivals.items():
        cad.clock.shift(seconds)
        cad(f"ONS {unit}")
    cad(f"CLOSE {call}")


def test_the_force_is_there_with_the_unit_that_completes_it(cad, town, sign_in):
    client = sign_in("supervisor")
    fire(cad, {"E1": 100})  # Nobody was counted.
    assert "Effective force" not in client.get("/reports/").text
    set_policy(town, career_force=10)
    for line in ("STAFF E1 4", "STAFF E2 3", "STAFF L1 4"):
        cad(line)
    fire(cad, {"E1": 100, "BC1": 10, "E2": 90, "L1": 300})
    fire(cad, {"E1": 100})  # Too few.
    fire(cad, {"E1": 100, "E2": 100}, "TREE")
    career, volunteer = totals()[CAREER_FORCE], totals()[VOLUNTEER_FORCE]
    assert (career.count, career.excluded, career.p90_seconds, career.met) == (1, 1, 500, False)
    assert (volunteer.count, volunteer.p90_seconds, volunteer.met) == (1, 230, True)
    set_policy(town, career_force=4, volunteer_force=0)
    assert totals() == {CAREER_FORCE: career, VOLUNTEER_FORCE: volunteer}
    assert "Effective force, NFPA 1720" in client.get("/reports/?measure=volunteer_force").text


def test_nfpa_1720_is_met_at_its_own_percentage(cad):
    cad("STAFF E1 6")
    for seconds in (100, 100, 100, 100, 900):
        fire(cad, {"E1": seconds})
    figure = totals()[VOLUNTEER_FORCE]
    assert (figure.percent_in_time, figure.met) == (80, True)
