"""What is paged, when and to whom."""

from datetime import timedelta

import pytest
from django.utils import timezone

from dispatch.incidents.actions.calls.changing import relocate
from dispatch.incidents.models import Delivery, Disclosure, Incident
from dispatch.incidents.placing import Whereabouts
from dispatch.incidents.reconcile.decorator import action
from dispatch.rules.errors import Refused
from tests.builders import north
from tests.connections.paging import pager, pages, payloads
from tests.desk import assigned, open_alerts


def test_each_pager_gets_one_urgent_page_for_its_own_units(cad):
    everyone, unit = pager("All"), pager("Unit", units=["E2", "E9"])
    both = pager("Station", stations=["1"], units=["E1"])
    silent = [
        pager("Suburb", jurisdiction="SUB"),
        pager("Trees", natures=["TREE"]),
        pager("Chief", alarm_from=2),
        pager("Old", retired=True),
    ]
    cad("COND 2")
    fire = cad.respond("HOUSE")
    cad(f"NOTE {fire} Smoke showing")

    assert pages(everyone) == [f"dispatch {' '.join(assigned(fire))}"]
    assert (pages(unit), pages(both)) == (["dispatch E2"], ["dispatch E1 L1 BC1"])
    assert payloads(unit)[0]["units"] == assigned(fire)
    assert not any(map(pages, silent))
    expiry = timezone.now() + timedelta(minutes=5)
    assert set(Delivery.objects.values_list("urgent", "expires_at")) == {(True, expiry)}


@pytest.mark.parametrize(
    ("lines", "expected", "says"),
    [
        ("DISP {} E2", ["dispatch E2"], ""),
        ("AU E2 {}", ["dispatch E2"], ""),
        ("NATURE {} HOUSE", ["update E1"], "Nature is now House fire."),
        ("STAGE {} A7 The park", ["update E1"], "Level II staging at The park, on channel A7."),
        ("CANCEL E1", ["cancellation E1"], "E1 is cancelled."),
        ("CLOSE {} False call", ["cancellation E1"], "E1 is cancelled."),
        ("STG E1|CLOSE {}", ["cancellation E1"], "E1 is cancelled."),
        ("AOR E1|UNDO E1", ["cancellation E1", "dispatch E1"], ""),
        ("ONS E1|CLOSE {}", [], ""),
        ("ONS E1|AOR E1|UNDO E1", [], ""),
    ],
)
def test_what_follows_a_dispatch(cad, lines, expected, says):
    crew, fire = pager(), cad.respond("TREE")
    for line in lines.split("|"):
        cad(line.format(fire))
    assert pages(crew) == ["dispatch E1", *expected]
    assert payloads(crew)[-1]["changes"] == says


def test_a_new_place_and_a_new_hazard_are_updates(cad, town):
    crew, fire = pager(), cad.respond("TREE")
    relocate(cad.actor, fire, Whereabouts(address="9 OAK AVE", **north(0.5)))
    town.premise_notes.create(address="9 OAK AVE", kind="hazard", text="Propane.")
    cad.wait(10)
    cad.wait(10)
    _, moved, hazard = payloads(crew)
    assert (moved["location"], moved["changes"]) == ("9 OAK AVE", "Location is now 9 OAK AVE.")
    assert (hazard["kind"], hazard["cautions"]) == ("update", "Hazard on file, ask the dispatcher.")


def test_timers_page_the_cover_and_the_unit_that_is_taken_off(cad):
    crew = pager()
    cad.enter("CODE")
    cad.wait(200)
    first, cover, *_ = pages(crew)
    assert first == "dispatch E1"
    assert cover.startswith("dispatch L1")
    assert any("E1 did not answer" in each["changes"] for each in payloads(crew))


def test_a_merge_updates_only_the_units_that_move(cad):
    crew, first, second = pager(), cad.respond("TREE"), cad.respond("TREE")
    cad(f"DUP {second} {first}")
    assert pages(crew) == ["dispatch E1", "dispatch E2", "update E2"]
    assert payloads(crew)[-1]["incident"] == first.number


def test_a_preempted_unit_gets_one_page(cad):
    crew, lockouts = pager(units=["E1"]), pager("Lockouts", natures=["LOCK"])
    cad.respond("LOCK")
    arrest = cad.enter("CODE")
    assert pages(crew) == ["dispatch E1", "dispatch E1"]
    assert payloads(crew)[-1]["incident"] == arrest.number
    assert pages(lockouts) == ["dispatch E1", "cancellation E1"]


def test_a_pager_hears_of_a_call_that_becomes_its_own_and_follows_it(cad):
    houses, chief = pager(natures=["HOUSE"], units=["E1"]), pager("Chief", alarm_from=1)
    fire = cad.respond("TREE")
    for line in (f"NATURE {fire} HOUSE", f"NATURE {fire} STR1A", "CANCEL E1"):
        cad(line)
    assert pages(houses) == ["dispatch E1", "update E1", "cancellation E1"]
    assert pages(chief) == ["dispatch E1", "cancellation E1"]


def test_what_is_long_past_or_simulated_pages_nobody(cad):
    crew, chief, fire = pager(), pager("Chief", natures=["TREE"]), cad.enter("TREE")
    cad.clock.shift(1800)
    cad(f"DISP {fire} E1 AT 12:05")
    cad("AOR E1 AT 12:10")
    drill = cad.enter("TREE")
    Incident.objects.filter(pk=drill.pk).update(origin="simulated")
    cad(f"DISP {drill} E2")
    assert pages(crew) == pages(chief) == []


def test_a_step_that_is_rolled_back_pages_nobody(cad):
    crew, fire = pager(), cad.respond("TREE")

    @action
    def refused():
        cad("CANCEL E1")
        raise Refused("No.")

    @action
    def carries_on():
        with pytest.raises(Refused):
            refused()

    carries_on()
    assert (pages(crew), assigned(fire)) == (["dispatch E1"], ["E1"])


def test_personal_details_go_only_where_allowed_and_withheld_words_nowhere(cad, town):
    plain, trusted = pager(), pager("Trusted", personal=True)
    town.premise_notes.create(address="9 OAK AVE", kind="access", text="SECRET gate code")
    details = {"callback": "555-0142", "comments": "SECRET Jo Doe", "patient": "SECRET age 40"}
    fire = cad.respond("TREE", address="9 OAK AVE", **north(0), **details)
    [page] = payloads(trusted)
    assert all(words in page["text"] for words in [*details.values(), "gate code"])
    assert Disclosure.objects.filter(incident=fire).count() == 1

    cad(f"NOTE {fire} Jo Doe")
    cad(f"WITHHOLD {fire} {fire.entries.last().seq}")
    cad(f"CLOSE {fire} Jo Doe refused")
    assert "Jo Doe" not in str(payloads(trusted)[1])
    assert "SECRET" not in str(payloads(plain))
    assert "0142" not in str(payloads(plain))


def test_an_edited_pager_is_tried_again_at_once(cad, django_capture_on_commit_callbacks):
    crew = pager()
    cad.respond("TREE")
    Delivery.objects.update(due_at=timezone.now() + timedelta(minutes=1))
    with django_capture_on_commit_callbacks(execute=True):
        crew.save()
    assert Delivery.objects.get().due_at == timezone.now()


def test_a_fault_in_a_page_leaves_the_dispatch_and_asks_for_the_radio(cad, monkeypatch):
    broken = pager("All")
    monkeypatch.setattr(type(broken), "payload", lambda self, facts: 1 / 0)
    fire = cad.enter("TREE")
    cad(f"DISP {fire}")
    assert (assigned(fire), pages(broken)) == (["E1"], [])
    assert open_alerts(fire, "undelivered") == ["A fault stopped the pages. Raise E1 by radio."]
