"""Random bad nights. After every step, each incident is owed what a simple model says it is.

For a longer search: `SHIFTS=200 pytest tests/incidents/test_owed_property.py --hypothesis-seed=1`.
"""

import os
from collections import Counter
from contextlib import ExitStack

import pytest
from django.db import transaction
from django.test import Client
from django.utils import timezone
from hypothesis import HealthCheck, Phase, note, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from dispatch.incidents.actions.calls.changing import relocate
from dispatch.incidents.models import UnitState
from dispatch.incidents.placing import Whereabouts
from dispatch.incidents.reconcile.incident import reconcile
from dispatch.incidents.record.chain import verify
from dispatch.incidents.steps.locking import lock_incident
from dispatch.plans.models import Nature, ResponseType
from dispatch.region.accounts import create_account
from dispatch.region.models import Unit
from dispatch.region.roles import Role
from dispatch.rules.statuses import AVAILABLE
from tests import builders
from tests.desk import assigned, open_alerts, recommended
from tests.incidents.owed_model import Call, Model, Need
from tests.incidents.test_state_machine import records

TYPES = ["ENG", "LAD", "BC"]
PLANS = {
    "LOCK": ["ENG"],
    "TREE": ["ENG", "ENG"],
    "HOUSE": ["ENG", "ENG", "LAD", "BC"],
    "STR1A": ["ENG", "ENG", "ENG", "LAD", "LAD", "BC"],
}
PRIORITIES = {"LOCK": 5, "TREE": 3, "HOUSE": 2, "STR1A": 1}
PAGES = ["", "history/", "review/", "waive/", "swap/", "nature/", "location/", "duplicate/"]
ROUTES = ["", "history/", "neris/"]
randoms = st.randoms(use_true_random=True)


class Night(RuleBasedStateMachine):
    def __init__(self, cad, clients):
        super().__init__()
        self.cad, self.clients = cad, clients
        self.undo = ExitStack()
        self.undo.callback(cad.clock.move_to, timezone.now())
        self.undo.enter_context(transaction.atomic())
        self.undo.callback(transaction.set_rollback, True)
        in_use = Unit.objects.filter(retired=False).order_by("id")
        types = {unit.code: unit.capabilities[0] for unit in in_use}
        self.model, self.calls, self.miles = Model(types, dict(PLANS), PRIORITIES), {}, 0
        self.opened, self.steps = {}, 0

    def teardown(self):
        with self.undo:
            for incident in self.calls:
                self.open_pages(incident, self.clients.values())
                assert verify(incident) == []

    def do(self, line):
        note(f"{line} -> {self.cad(line)}")

    def an_open_call(self, random):
        still_open = [pair for pair in self.calls.items() if not pair[1].closed]
        return random.choice(still_open) if still_open else self.enter(random)

    def free(self):
        states = UnitState.objects.filter(status__in=AVAILABLE, unit__retired=False)
        return list(states.order_by("pk").values_list("unit__code", flat=True))

    def enter(self, random):
        nature = random.choice(list(PLANS))
        incident = self.cad.enter(nature, self.somewhere_new())
        self.calls[incident] = Call(nature, [self.model.plan(nature)])
        note(f"{incident} {nature}")
        return incident, self.calls[incident]

    def somewhere_new(self):
        self.miles = (self.miles + 3.7) % 9.1
        return self.miles

    @rule(random=randoms)
    def take_a_call(self, random):
        self.enter(random)

    @rule(random=randoms, by_name=st.booleans(), waive=st.sampled_from([False, False, True]))
    def dispatch(self, random, by_name, waive):
        incident, call = self.an_open_call(random)
        # A unit that fits no slot is the dispatcher's own pick, which the model leaves out.
        owed, units = self.model.owed(call), recommended(incident)
        if by_name:
            fitting = {self.model.types[unit]: unit for unit in self.free()}
            units = [unit for kind, unit in fitting.items() if owed[kind]][: random.randint(1, 2)]
        if units:
            self.do(f"DISP {incident} {' '.join(units) * by_name} {'WAIVE' * waive}")
            self.do(f"ACK {' '.join(units)}")
            self.model.send(call, units)
            for request in incident.requests.filter(kind="initial", ended=False):
                for plan in call.plans:
                    plan.waiting &= plan.nature != request.nature.code
            self.model.waive(call, self.model.needs(call) * waive)

    @rule(random=randoms, kind=st.sampled_from(TYPES))
    def special_call(self, random, kind):
        incident, call = self.an_open_call(random)
        self.do(f"SC {incident} {kind}")
        call.specials.append(Need(Counter([kind])))

    @rule(random=randoms, word=st.sampled_from(["ONS", "ONS", "AOR", "CANCEL", "UNAV"]))
    def report(self, random, word):
        _incident, call = self.an_open_call(random)
        if not call.units:
            return
        unit = random.choice(list(call.units))
        self.do(f"{word} {unit}{' 600 pump' * (word == 'UNAV')}")
        if word == "ONS":
            call.arrived.add(unit)
            return
        served = word == "CANCEL" or (word == "AOR" and unit in call.arrived)
        self.model.leave(call, unit, served=served)
        if not call.units and word != "UNAV":
            self.model.waive(call, [each for each in self.model.needs(call) if not each.waiting])
            call.closed = not any(each.waiting for each in self.model.needs(call))

    @rule()
    def come_back(self):
        for state in UnitState.objects.filter(status="unavailable"):
            self.do(f"AIQ {state.unit}")

    @rule(random=randoms, nature=st.sampled_from(list(PLANS)))
    def correct_the_nature(self, random, nature):
        incident, call = self.an_open_call(random)
        if nature != call.nature:
            self.do(f"NATURE {incident} {nature}")
            self.model.drop_own_plan(call)
            call.nature = nature
            self.model.ask_afresh(call, nature)

    @rule(random=randoms)
    def move(self, random):
        incident, call = self.an_open_call(random)
        incident.refresh_from_db()
        where = builders.north(self.somewhere_new())
        if abs(where["latitude"] - incident.latitude) > 0.01:
            note(relocate(self.cad.actor, incident, Whereabouts(**where)))
            self.cad.work()
            call.plans = []
            self.model.ask_afresh(call, call.nature)

    @rule(random=randoms)
    def merge(self, random):
        (gone, duplicate), (stays, call) = self.an_open_call(random), self.an_open_call(random)
        if gone == stays:
            return
        self.do(f"DUP {gone} {stays} ANYWAY")
        call.units |= duplicate.units
        call.arrived |= duplicate.arrived
        call.specials = sorted([*call.specials, *duplicate.specials], key=lambda each: each.order)
        duplicate.units, duplicate.closed = {}, True
        if PRIORITIES[duplicate.nature] < PRIORITIES[call.nature]:
            call.nature, call.plans = duplicate.nature, []
            self.model.ask_afresh(call, call.nature)

    @rule(random=randoms, kind=st.sampled_from(TYPES))
    def edit_a_unit(self, random, kind):
        unit = random.choice(list(self.model.types))
        if not any(call.units.get(unit) for call in self.calls.values()):
            note(f"{unit} is now {kind}")
            Unit.objects.filter(code=unit).update(capabilities=[kind])
            self.model.types[unit] = kind
            self.cad.work()

    @rule(kind=st.sampled_from(TYPES))
    def edit_a_plan(self, kind):
        note(f"LOCK now gets {kind}")
        ResponseType.objects.filter(code="LOCK").update(requirements=kind)
        self.model.plans["LOCK"] = [kind]
        for call in self.calls.values():
            for plan in call.plans:
                if plan.nature == "LOCK" and (plan.waiting or self.model.lacking(call, plan)):
                    plan.slots = Counter([kind])
        self.cad.work()

    @rule(seconds=st.sampled_from([61, 190, 700]), away=st.booleans())
    def time_passes(self, seconds, away):
        (self.cad.outage if away else self.cad.wait)(seconds)

    @invariant()
    def all_is_well(self):
        for incident, call in self.calls.items():
            incident.refresh_from_db()
            self.model.settle(call)
            assert (incident.is_closed, set(assigned(incident))) == (call.closed, set(call.units))
            assert Counter(incident.owed) == self.model.owed(call), incident
            self.check_alerts(incident, call)
        self.check_no_unit_is_idle()
        self.check_reconciling_changes_nothing()
        self.open_what_changed()

    def check_no_unit_is_idle(self):
        """One that fits an unfilled slot is recommended: for that call, or a more urgent one."""
        waiting = {each: each.waiting_recommendation() for each in self.calls if each.owed}
        for incident, recommendation in waiting.items():
            picks = [self.model.types[unit] for unit in recommendation.call_signs]
            assert Counter(picks + recommendation.shortfall) == Counter(incident.owed)
            ahead = [
                r for i, r in waiting.items() if i == incident or i.priority < incident.priority
            ]
            idle = set(self.free()) - {unit for each in ahead for unit in each.call_signs}
            assert {self.model.types[unit] for unit in idle}.isdisjoint(recommendation.shortfall)

    def check_alerts(self, incident, call):
        answered = [each for each in self.model.needs(call) if not each.waiting]
        short = call.units and any(self.model.lacking(call, each) for each in answered)
        assert len(open_alerts(incident, "shortfall")) == bool(short)
        assert len(open_alerts(incident, "closer")) == bool(incident.closer)
        assert not (call.units and open_alerts(incident, "uncovered"))
        waits = not call.units or incident.waiting_requests().exists()
        assert waits or not open_alerts(incident, "waiting")
        assert not (call.closed and open_alerts(incident))

    def check_reconciling_changes_nothing(self):
        before = records()
        for incident in self.calls:
            reconcile(lock_incident(incident, closed_too=True))
        assert records() == before

    def open_what_changed(self):
        """As one role after each step, in turn, and as every role when the night ends."""
        self.steps += 1
        client = list(self.clients.values())[self.steps % len(self.clients)]
        for incident in self.calls:
            if (entries := incident.entries.count()) != self.opened.get(incident):
                self.opened[incident] = entries
                self.open_pages(incident, [client])

    def open_pages(self, incident, clients):
        paths = [f"/incidents/{incident.number}/{page}" for page in PAGES]
        paths += [f"/api/v1/incidents/{incident.number}/{route}" for route in ROUTES]
        for client in clients:
            for path in paths:
                # NERIS takes only closed calls. A fault would raise here.
                expected = {200, 409} if client.may_open_all else {200, 302, 403, 404, 409}
                assert client.get(path).status_code in expected, path


@pytest.fixture
def clients(town):
    scope = {
        "unit": {"unit": "E1"},
        "station": {"station": "1"},
        "planner": {"jurisdiction": "CTY"},
    }
    found = {}
    for role in Role.values:
        user, _password, token = create_account(role, role, **scope.get(role, {}))
        found[role] = client = Client(headers={"Authorization": f"Token {token}"})
        client.force_login(user)
        client.may_open_all = role in ("admin", "supervisor")
    return found


def test_each_incident_is_owed_what_the_model_says(cad, town, clients):
    for unit in Unit.objects.all():
        kinds = [kind for kind in unit.capabilities if kind in TYPES]
        Unit.objects.filter(pk=unit.pk).update(capabilities=kinds or ["U"], retired=not kinds)
    for code, slots in PLANS.items():
        text = ", ".join(f"{n} {kind}".removeprefix("1 ") for kind, n in Counter(slots).items())
        nature = Nature.objects.get(code=code)
        nature.plans.update(response_type=builders.response_type(code, town, text))
    Nature.objects.update(aoi=False)
    shifts = os.environ.get("SHIFTS")
    run_state_machine_as_test(
        lambda: Night(cad, clients),
        settings=settings(
            max_examples=int(shifts or 4),
            derandomize=not shifts,
            stateful_step_count=30,
            phases=[Phase.generate],
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
        ),
    )
