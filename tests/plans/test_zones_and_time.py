"""Which plan applies, wherever it is asked."""

from datetime import UTC, datetime, timedelta

import pytest
from django.utils import timezone

from dispatch.backoffice.plans.trial import TrialForm
from dispatch.consoles.call_outlook import outlook
from dispatch.plans import matrix
from dispatch.plans.checks import Check, findings
from dispatch.plans.lookup import response_for
from dispatch.plans.models import Mode, Nature
from dispatch.plans.ranking import Circumstances
from dispatch.plans.rspreq import rspreq
from dispatch.region.models import Jurisdiction, Schedule, Zone, ZoneGroup
from tests import builders
from tests.builders import north
from tests.consoles.test_run_cards import chapter, plan
from tests.desk import recommended

HOUR = 3600  # The clock starts on a Monday, at noon in the town.


def zone(code, where, miles, radius, **fields):
    return Zone.objects.create(
        code=code, name=code, jurisdiction=where, **north(miles), radius_miles=radius, **fields
    )


def group(code, where, *zones):
    return ZoneGroup.objects.create(code=code, jurisdiction=where, zones=[z.code for z in zones])


def schedule(code="DAY", days="mon-fri", starts="06:00", ends="18:00"):
    return Schedule.objects.create(code=code, days=days, starts=starts, ends=ends)


def asked_for(incident):
    return incident.requests.filter(ended=False).latest("id").requirements


@pytest.fixture
def small(town):
    return zone("SMALL", town, 2, 0.3)


@pytest.fixture
def large(town):
    return zone("LARGE", town, 2, 2)


def test_the_first_difference_decides(town, clock, small, large):
    suburb, day = Jurisdiction.objects.get(code="SUB"), schedule()
    storm = Mode.objects.create(code="STORM", name="Storm")
    worst_first = [
        Nature.objects.get(code="TREE").plans.get(),
        plan("TREE", town, "BR", schedule=day),
        plan("TREE", suburb, "BR"),
        plan("TREE", town, "BR", mode=storm),
        plan("TREE", town, "BR", zone_group=group("BOTH", town, small, large), mode=storm),
        plan("TREE", town, "BR", zone_group=group("ONE", town, large)),
        plan("TREE", town, "BR", zone=large, mode=storm, schedule=day),
        plan("TREE", town, "BR", zone=small),
    ]
    case = Circumstances.of(suburb, [small, large], storm.pk, timezone.now())
    assert case.ranked(worst_first) == worst_first[::-1]


def test_a_small_zone_hides_no_row_of_a_larger_one(cad, town, small, large):
    plan("TREE", town, "BR", zone=small), plan("HOUSE", town, "4 ENG", zone=large)
    plan("LOCK", town, "U", zone_group=group("DRY", town, large))
    asked = [asked_for(cad.enter(nature, 2)) for nature in ("TREE", "HOUSE", "LOCK")]
    assert asked == ["BR", "4 ENG", "U"]
    tree = cad.enter("TREE", 2.1)
    cad(f"BAL #{tree.number} HOUSE")
    assert asked_for(tree) == "4 ENG"
    assert outlook({"nature": "HOUSE", **north(2)}).plan.requirements == "4 ENG"
    cad("CALL HOUSE BOX SMALL")
    assert asked_for(type(tree).objects.latest("id")) == "4 ENG"


@pytest.mark.parametrize(
    ("utc", "sent"),
    [
        ("2026-03-08 02:59", "ENG"),  # Saturday 21:59
        ("2026-03-08 03:00", "BR"),
        ("2026-03-08 09:59", "BR"),  # Sunday 05:59, on a night of seven hours
        ("2026-03-08 10:00", "ENG"),
        ("2026-11-01 10:59", "BR"),  # Sunday 05:59, on a night of nine
        ("2026-11-01 11:00", "ENG"),
        ("2026-03-07 08:00", "ENG"),  # Saturday 03:00 is Friday's night.
    ],
)
def test_a_schedule_goes_by_the_wall_clock(town, utc, sent):
    builders.set_policy(town, timezone="America/New_York")
    row = plan("TREE", town, "BR", schedule=schedule("NIGHT", "sat", "22:00", "06:00"))
    moment = datetime.fromisoformat(utc).replace(tzinfo=UTC)
    where = Jurisdiction.objects.get(code="CTY")
    assert response_for(row.nature, where, moment=moment).response_type.requirements == sent


def test_a_schedule_that_ends_changes_no_call_but_an_edit_does(cad, town):
    row = plan("TREE", town, "BR", schedule=schedule(ends="12:01"))
    tree = cad.enter("TREE")
    cad.wait(120)
    plan("LOCK", town, "U", schedule=row.schedule)
    cad.wait(30)
    assert (recommended(tree), asked_for(cad.enter("TREE"))) == (["BR5"], "ENG")
    row.response_type.requirements = "U"
    row.response_type.save()
    cad.wait(30)
    assert asked_for(tree) == "U"


def test_a_scheduled_call_gets_the_plan_of_its_hour(cad, town):
    plan("TREE", town, "BR", schedule=schedule(starts="12:05"))
    typed = {"nature": "TREE", **north(2)}
    assert outlook(typed).plan.requirements == "ENG"
    assert outlook(typed | {"due_at": "12:10"}).plan.requirements == "BR"
    tree = cad.enter("TREE", due_at=timezone.now() + timedelta(minutes=10))
    cad.outage(601)
    assert asked_for(tree) == "BR"


def test_rspreq_says_which_row_won_and_why(cad, town, small, clock, sign_in):
    clock.move_to(datetime(2096, 6, 4, 19, tzinfo=UTC))  # a Monday, after the town was made
    dry, day = group("DRY", town, small), schedule()
    plan("TREE", town, "BR", zone_group=dry)
    daytime = plan("TREE", town, "2 BR", zone_group=dry, schedule=day)
    said = cad("RSPREQ TREE, CTY SMALL")
    assert "zone group DRY, during DAY" in said
    assert "a schedule that is running comes first" in said
    assert "a zone group comes before the whole jurisdiction" in said
    assert "is not running" in cad("RSPREQ TREE, CTY DRY AT tue 22:00")
    client, query = sign_in("viewer"), {"nature": "TREE", "jurisdiction": "CTY"}
    assert "running comes first" in client.get("/rspreq/", query | {"zone": "DRY"}).text
    bearer = {"authorization": f"Bearer {client.token}"}
    answer = client.get("/api/v1/rspreq/", query | north(2), headers=bearer).json()
    assert (answer["requirements"], answer["schedule"], len(answer["why"])) == ("2 BR", "DAY", 2)

    clock.shift(24 * HOUR)
    daytime.delete()
    then = [rspreq("TREE", "CTY", zone="SMALL", at=f"2096-06-04 {at}") for at in ("13:00", "22:00")]
    assert [each.requirements for each in then] == ["2 BR", "BR"]


def test_the_matrix_the_book_and_a_trial_know_groups_and_schedules(cad, town, small):
    dry, night = group("DRY", town, small), schedule(starts="18:00", ends="06:00")
    rows = [plan("TREE", town, "BR", zone_group=dry), plan("TREE", town, "U", schedule=night)]
    [cell] = next(row.cells for row in matrix.rows([town]) if row.nature.code == "TREE")
    assert (cell.plan.response_type.code, cell.zone_plans) == ("ST", rows)
    book = chapter("CTY")
    assert "DRY SMALL" in book
    assert f"TREE Tree fire 3 3 ENG {night.in_words}: U In DRY: BR".lower() in map(str.lower, book)

    def elsewhere(station):
        key = {"nature": rows[0].nature_id, "jurisdiction": town.pk, "zone_group": dry.pk}
        form = TrialForm(key | {"requirements": "BR", "place": station})
        assert form.is_valid(), form.errors
        return form.outcome()["elsewhere"]

    assert (elsewhere("2"), elsewhere("5")) == (False, True)


def test_the_checks_flag_what_the_rule_cannot_settle(town, small, large):
    day, late = schedule(), schedule("LATE", "fri", "17:00", "23:00")
    plan("TREE", town, "BR", schedule=day), plan("TREE", town, "U", schedule=late)
    plan("LOCK", town, "BR", schedule=day)
    plan("LOCK", town, "U", schedule=schedule("NIGHT", "daily", "18:00", "06:00"))
    for code, sent, member in [("A", "BR", small), ("B", "U", small), ("C", "HM", large)]:
        plan("HOUSE", town, sent, zone_group=group(code, town, member))
    ties = sorted(
        each.text.split("both apply ")[1] for each in findings() if each.check is Check.TIE
    )
    assert [text.split(",")[0] for text in ties] == ["in zone SMALL", "on Friday 17:00"]


@pytest.mark.parametrize(("reaches", "sent"), [([], ["E2"]), (["CTY"], ["E9", "E8"])])
def test_a_zone_has_a_say_next_door_only_if_it_reaches_there(cad, reaches, sent):
    suburb = Jurisdiction.objects.get(code="SUB")
    over = zone("OVER", suburb, 2, 1, station_order=["9", "8"], reaches=reaches)
    plan("TREE", suburb, "2 ENG", zone=over)
    assert sorted(recommended(cad.enter("TREE", 2))) == sorted(sent)


@pytest.mark.parametrize(("reaches", "sent"), [([], ["E5"]), (["CTY"], ["E7"])])
def test_its_aid_too(cad, reaches, sent):
    suburb = Jurisdiction.objects.get(code="SUB")
    builders.set_policy(suburb, aid_group="OTHER")
    zone("OVER", suburb, 7, 1, enhanced_aid=["CTY", "SUB"], reaches=reaches)
    assert recommended(cad.enter("TREE", 6.9)) == sent
