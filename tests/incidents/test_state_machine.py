"""Random shifts, typed as CAD lines. Whatever is typed, the center's promises hold.

For a longer search: `SHIFTS=300 pytest tests/incidents/test_state_machine.py --hypothesis-seed=1`.
"""

import os
import re
from contextlib import ExitStack

from django.apps import apps
from django.db import transaction
from django.utils import timezone
from hypothesis import HealthCheck, Phase, note, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from dispatch.commands.registry import COMMANDS
from dispatch.commands.run import run_line
from dispatch.incidents.models import (
    Alert,
    Assignment,
    ChangeMark,
    Entry,
    Incident,
    Pass,
    Timer,
    UnitLog,
    UnitState,
)
from dispatch.incidents.record.chain import verify_all
from dispatch.plans.models import Checklist, Mode, Plan
from dispatch.region.models import Jurisdiction, Place, Unit
from dispatch.rules.errors import Refused
from dispatch.rules.statuses import AVAILABLE
from tests import builders
from tests.desk import assigned, recommended

# Each is filled in from WORDS, or from the shift so far (see `Shift.choices`).
CALLS = """CALL {nature} {place} | CALL LOCK {place} | INIT {unit} {nature} {place}
    | INIT {unit} {nature} | SCHED {nature} {place} AT 2300 | DUE {inc} NOW | DUE {inc} 2330"""
SENDING = """DISP {inc} | DISP {inc} {unit} | DISP {inc} {unit} {crewed} | DISP {inc} {crewed}
    | AU {unit} {inc} | AU {unit} {inc} FOR {busy} | SC {inc} {wanted} | BAL {inc} {nature}
    | BAL {inc} WF | GA {inc} {alarm} | ALS {inc} | CANREQ {inc} not needed | AID {inc} OUT Chief
    | WAIVE {inc} | WAIVE {inc} ENG | SWAP {inc} | SWAP {inc} NO | SWAP {inc} {unit} FOR {busy}
    | NATURE {inc} {nature} | DISP {inc} {unit} FOR ENG | STAFF {unit} 0 | STAFF {busy} 4
    | STAFF {unit} DEFAULT | CREWS {station} 1 | CREWS {station} DEFAULT"""
RESPONDING = """ACK {busy} | ACK {busy} {busy} | STG {busy} | STG {busy} N | ONS {busy} | TRN {busy}
    | DST {busy} | AOI {busy} | UOI {busy} | C2 {busy} | C3 {busy} | RESP {inc} {code}
    | TRN {busy} TO GEN | DIVERT GEN 5 full"""
LEAVING = """AOR {busy} | AIQ {busy} {crewed} | AOV {unit} | AIQ {crewed} | UNAV {busy} 2 flat tire
    | UNAV {crewed} 2 training | MOVE {unit} {station} | MOVE {crewed} {station}
    | CANCEL {busy} {busy} | HOLD {busy} {busy}; food on the stove | CLOSE {inc} | REOPEN {inc}
    | DUP {inc} {inc} ANYWAY | REFER {inc} police"""
ON_SCENE = """CMD {busy} Elm | STATUS {inc} WF | STATUS {inc} {status} AT {time}
    | MS {inc} {milestone} | MS {inc} {milestone} {busy} | MS {inc} {milestone} AT {time}
    | SECTO {busy} A | SECTM {busy} A | SECTX {busy} | ETN {inc} OFF | ETN {inc} ON
    | SECURE {inc}"""
RADIO = """CHAN {inc} {channel} | CLRCH {inc} | STAGE {inc} A7 the school | ALLCALL {inc}
    | CONFIRM {alert} | EMER {unit} | NOTE {inc} dog in yard | PT {inc} diabetic
    | ADD {inc} smoke showing | VOICE {inc} | VOICE {inc} SHORT | NOTIFY {inc} UTIL | COND 2
    | COND 1 | MODE CTY STORM | MODE CTY NORMAL | ROAD | ROAD OPEN 1
    | CHECK {inc} {item} | SIZEUP {busy} smoke; CMD Elm | FOLLOWUP {inc} wires
    | PROGRESS {inc} out"""
CORRECTIONS = """STRIKE {entry} wrong unit | UNDO {busy} | UNDO {crewed} | UNDO E1
    | ONS {busy} AT {time} | TIME {inc} {busy} ACK AT {time}; late | WITHHOLD {entry}"""
READ_ONLY = {"HELP", "RSPREQ", "ALERTS", "VOICEQ", "REF"}

CREW = ["E2", "R2", "BR5"]
WORDS = {
    "nature": ["TREE", "HOUSE", "CODE", "FALL", "STR1A", "LOCK", "DRILL"],
    "place": ["Mile 2", "Mile 0", "Mile 8", "nowhere known"],
    "wanted": ["ENG", "2 ENG, BR", "HM", "E2", "RES within 1 mi", "(ALS)"],
    "alarm": ["STRUCT 2", "HAZMAT 2", "HAZMAT 4"],
    "code": ["2", "3", "NONE"],
    "status": ["WF", "CO"],
    "milestone": ["UC", "PAC", "CT", "MAY", "TCA", "ITC", "EPT", "PAR", "XCM"],
    "channel": ["A2", "A3", "A7"],
    "station": ["2", "5", "9"],
    "item": ["1", "2", "1 ONLY"],
    "crewed": CREW,
}


def forms(*groups):
    return [form.strip() for group in groups for form in group.split("|")]


def records():
    """Every operational row, by table and key."""
    models = apps.get_app_config("incidents").get_models()
    models = [model for model in models if model not in (ChangeMark, Pass)]
    return {m: {row["pk"]: row for row in m.objects.values("pk", *columns(m))} for m in models}


def columns(model):
    return [field.attname for field in model._meta.concrete_fields]


def changed(model, before, after):
    return [row for key, row in after[model].items() if before[model].get(key) != row]


def assert_on_the_record(before, after):
    written = {row["incident_id"] for row in changed(Entry, before, after)}
    for row in changed(Incident, before, after):
        # Only what follows from the other facts may change without an entry.
        was = before[Incident].get(row["pk"], {})
        if {name for name in row if row[name] != was.get(name)} - {
            "owed",
            "short",
            "closer",
            "queued",
        }:
            assert row["pk"] in written
    for table in (Assignment, apps.get_model("incidents.Request")):
        assert {row["incident_id"] for row in changed(table, before, after)} <= written
    logged = {row["unit_id"] for row in changed(UnitLog, before, after)}
    assert {row["pk"] for row in changed(UnitState, before, after)} <= logged
    for table in (Entry, UnitLog):
        assert all(after[table].get(key) == row for key, row in before[table].items())


class Shift(RuleBasedStateMachine):
    def __init__(self, cad):
        super().__init__()
        self.cad = cad
        self.undo = ExitStack()
        self.undo.callback(cad.clock.move_to, timezone.now())
        self.undo.enter_context(transaction.atomic())
        self.undo.callback(transaction.set_rollback, True)
        self.now = records()

    def teardown(self):
        with self.undo:
            assert not [faults for _, faults in verify_all(Incident.objects.all()) if faults]

    def choices(self, blank):
        if blank in WORDS:
            return WORDS[blank]
        units = Unit.objects.order_by("id").values_list("code", flat=True)
        match blank:
            case "unit":
                return list(units)
            case "busy":
                return list(units.filter(state__assignment__isnull=False)) or ["E1"]
            case "inc":
                return list(Incident.objects.order_by("-id")[:4])
            case "alert":
                return list(Alert.objects.order_by("-id").values_list("id", flat=True)[:4]) or [0]
            case "entry":
                entries = Entry.objects.standing().filter(kind__in=Entry.REPORTED).order_by("-id")
                return [f"{each.incident} {each.seq}" for each in entries[:3]] or ["#0 1"]
            case "time":
                zone = Jurisdiction.objects.get(code="CTY").policy.tzinfo
                times = Entry.objects.order_by("-id").values_list("at", flat=True)[:20]
                return [f"{at.astimezone(zone):%H:%M:%S}" for at in times]

    def type_one_of(self, random, *groups):
        def fill(blank):
            return str(random.choice(self.choices(blank[1])))

        line = re.sub(r"{(\w+)}", fill, random.choice(forms(*groups)))
        try:
            note(f"{line} -> {run_line(self.cad.actor, line)}")
        except Refused as refusal:
            note(f"{line} refused: {refusal}")
            assert records() == self.now
        else:
            self.cad.work()
            self.look()

    def look(self):
        before, self.now = self.now, records()
        assert_on_the_record(before, self.now)

    randoms = st.randoms(use_true_random=True)

    @initialize(random=randoms, cover_mode=st.sampled_from(Jurisdiction.CoverMode.values))
    def begin(self, random, cover_mode):
        builders.set_policy(Jurisdiction.objects.get(code="CTY"), cover_mode=cover_mode)
        self.cad.respond("LOCK", 2)
        self.look()
        self.type_one_of(random, "CALL {nature} {place}")

    @rule(random=randoms)
    def take_a_call(self, random):
        self.type_one_of(random, CALLS, "DISP {inc}")

    @precondition(lambda self: Incident.objects.filter(requests__state="waiting").exists())
    @rule(random=randoms)
    def dispatch_what_waits(self, random):
        waiting = Incident.objects.filter(requests__state="waiting").order_by("id")
        self.type_one_of(random, f"DISP {random.choice(list(waiting))}")

    @rule(random=randoms)
    def send(self, random):
        self.type_one_of(random, SENDING)

    @rule(random=randoms)
    def respond(self, random):
        self.type_one_of(random, RESPONDING)

    @rule(random=randoms)
    def leave(self, random):
        self.type_one_of(random, LEAVING)

    @rule(random=randoms)
    def work_the_scene(self, random):
        self.type_one_of(random, ON_SCENE, RADIO)

    @rule(random=randoms)
    def correct(self, random):
        self.type_one_of(random, CORRECTIONS, "ACK {busy}", "STATUS {inc} WF")

    @rule(seconds=st.sampled_from([30, 61, 125]))
    def time_passes(self, seconds):
        self.cad.wait(seconds)
        self.look()

    @rule(seconds=st.sampled_from([200, 700, 2000]))
    def outage(self, seconds):
        self.cad.outage(seconds)
        self.look()

    def rows(self, model, **wanted):
        return [row for row in self.now[model].values() if wanted.items() <= row.items()]

    def timers(self, **wanted):
        return self.rows(Timer, outcome="", **wanted)

    @invariant()
    def no_unit_is_on_two_incidents(self):
        on_calls = [(row["unit_id"], row["pk"]) for row in self.rows(Assignment, cleared_at=None)]
        states = [(row["pk"], row["assignment_id"]) for row in self.rows(UnitState)]
        assert sorted(on_calls) == sorted(pair for pair in states if pair[1])

    @invariant()
    def an_incident_is_active_only_with_units_and_closed_only_with_nothing_live(self):
        for key, incident in self.now[Incident].items():
            units = [r["unit_id"] for r in self.rows(Assignment, incident_id=key, cleared_at=None)]
            assert bool(units) == (incident["state"] == "active")
            assert incident["command_unit_id"] in (None, *units)
            assert len(self.timers(incident_id=key, kind="elapsed")) <= 1
            assert incident["state"] != "closed" or not self.timers(incident_id=key)

    @invariant()
    def a_unit_is_chased_for_as_long_as_it_is_silent(self):
        silent = [row["assignment_id"] for row in self.rows(UnitState, status="dispatched")]
        chased = [row["assignment_id"] for row in self.timers(kind="no_contact")]
        assert sorted(silent) == sorted(chased)
        for kind in ("ack_request", "cover"):
            assert {row["assignment_id"] for row in self.timers(kind=kind)} <= set(silent)

    @invariant()
    def aoi_is_on_an_aoi_call_and_ends_by_itself_on_the_road(self):
        for row in self.rows(Assignment, aoi=True):
            status = self.now[UnitState][row["unit_id"]]["status"]
            assert self.now[Incident][row["incident_id"]]["aoi"]
            assert status in ("responding", "on_scene")
            ends = self.timers(assignment_id=row["pk"], kind="aoi_end")
            assert len(ends) == (status == "responding")

    @invariant()
    def nothing_waits_unseen(self):
        waiting = {row["pk"] for row in self.rows(Incident, state="pending", scheduled=False)}
        for incident in Incident.objects.filter(requests__state="waiting").distinct():
            waiting.add(incident.pk)
            if incident.point:
                assert set(recommended(incident)).isdisjoint(assigned(incident))
                assert len(set(recommended(incident)) & set(CREW)) <= 1
        assert sorted(waiting) == sorted(row["incident_id"] for row in self.timers(kind="waiting"))

    @invariant()
    def a_crew_is_on_one_vehicle_and_parks_the_others_only_while_it_is_away(self):
        crew = UnitState.objects.filter(unit__code__in=CREW).in_bulk()
        out = [state for state in crew.values() if state.assignment_id]
        assert len(out) <= 1
        for state in crew.values():
            assert not (out and state.status in AVAILABLE)
            if taken := crew.get(state.crew_on_id):
                assert out or taken.moved_to_id or taken.reason == "No contact"


def test_the_promises_hold_through_any_shift(cad, town):
    Unit.objects.filter(code__in=CREW).update(crew="2")
    agency = Jurisdiction.objects.create(code="OUT", name="Outside", parent=town, aid_group="OUT")
    builders.station("X", 0.2, agency, {"X1": "ENG"})
    for miles in (0, 2, 8):
        Place.objects.create(name=f"Mile {miles}", jurisdiction=town, **builders.north(miles))
    town.hospitals.create(code="GEN", name="General", **builders.north(3))
    checklist = Checklist.objects.create(code="WF", name="Working fire", status="WF")
    checklist.items.create(code="BALANCE", text="Balance.", action="balance", argument="WF")
    checklist.items.create(code="CHANNEL", text="Clear the channel.", action="clear_channel")
    tree, house = (Plan.objects.get(nature__code=code) for code in ("TREE", "HOUSE"))
    Mode.objects.create(code="STORM", name="Storm").plans.create(
        nature=house.nature, jurisdiction=town, response_type=tree.response_type
    )
    shifts = os.environ.get("SHIFTS")
    run_state_machine_as_test(
        lambda: Shift(cad),
        settings=settings(
            max_examples=int(shifts or 15),
            derandomize=not shifts,
            stateful_step_count=40,
            phases=[Phase.generate],  # Shrinking a shift takes longer than reading it.
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
        ),
    )


def test_every_word_that_changes_anything_is_typed():
    lines = forms(CALLS, SENDING, RESPONDING, LEAVING, ON_SCENE, RADIO, CORRECTIONS)
    assert {line.split()[0] for line in lines} == set(COMMANDS) - READ_ONLY
