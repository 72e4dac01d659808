"""What happened on scene, for each of the simulator's stories, at the pace of life."""

from datetime import datetime

from dispatch.incidents.actions.scene import reports
from dispatch.incidents.models import Alert, Request
from dispatch.incidents.models.history import EntryData
from dispatch.incidents.steps import command, elapsed
from dispatch.region.models import Unit
from dispatch.rules.schedules import Series
from dispatch.rules.voice import elapsed_notice
from dispatch.training.history.calls import MadeUp
from dispatch.training.history.clock import Process
from dispatch.training.history.dispatching import Job, is_ambulance
from dispatch.training.stories import AMBULANCES, command_name

MAYDAY_SHARE = 0.1


def play(job: Job, call: MadeUp) -> Process:
    """From the call's entry until its units begin to clear."""
    incident, kind = job.incident, call.response.response_type
    job.ledger.add(incident)
    where = f"{incident.location}, {incident.jurisdiction.name}"
    job.record(
        "entered",
        f"Entered: {incident.nature} at {where}. This call is simulated.",
        code=incident.nature.code,
        personal=f"Callback {incident.callback}. {incident.comments}",
    )
    plan = {"response_type": kind.code, "plan_version": call.response.version()}
    yield from job.request(
        Request.Kind.INITIAL, f"Assignment {kind.code}", kind.requirements, **plan
    )
    while job.assigned and not any(run.on_scene_at for run in job.assigned):
        yield 10
    if first := next((run.unit for run in job.assigned if run.on_scene_at), None):
        yield from SCENES[call.story](ScenePlayer(job, first))
    job.wind_down()


class ScenePlayer:
    def __init__(self, job: Job, first_in: Unit) -> None:
        self.job, self.incident, self.first_in = job, job.incident, first_in
        self._notices = False

    def working_fire(self) -> Process:
        yield from self._size_up("Smoke showing. Taking a line inside, offensive.")
        yield self._minutes(0.5)
        self._declare("WF")
        yield from self._milestones(OFF=0.3, PAC=5)
        if self.job.dice.random() < MAYDAY_SHARE:
            yield from self._mayday()
        yield from self._milestones(US=2, UC=6, PAR=2, SAC=5, LS=9, CT=15)

    def small_fire(self) -> Process:
        yield from self._size_up("A small fire, no exposures. We can handle it.")
        yield from self._milestones(UC=6, CT=8)

    def transport(self) -> Process:
        yield from self._milestones(PC=1)
        if not any(map(is_ambulance, self.job.assigned)):
            yield self._minutes(2)
            yield from self.job.request(Request.Kind.SPECIAL_CALL, "Special call", AMBULANCES[0])
        yield self._minutes(12)
        self._report(reports.PROGRESS, "One patient, ready for transport.")
        self.job.patient_waits = True

    def treated(self) -> Process:
        yield from self._milestones(PC=1)
        yield self._minutes(14)
        self._report(reports.PROGRESS, "Treated here. The patient declines transport.")

    def no_emergency(self) -> Process:
        yield self._minutes(8)
        self._report(reports.PROGRESS, "Checked, and nothing to do.")

    def _minutes(self, about: float) -> float:
        return about * 60 * self.job.dice.uniform(0.6, 1.4)

    def _report(self, report: reports.Report, text: str) -> None:
        words = f"{report.name} from {self.first_in}. {text}"
        self.job.record("report", words, unit=self.first_in, code=report.code, data={"text": text})

    def _size_up(self, text: str) -> Process:
        yield self._minutes(0.3)
        self._report(reports.SIZE_UP, text)
        unit, name = self.first_in, command_name(self.incident.address)
        data = command.held_by(unit, name)
        self.job.record("command", f"{unit} is {name} Command.", unit=unit, data=data)

    def _declare(self, code: str) -> None:
        job, incident = self.job, self.incident
        if status := job.center.statuses(incident.jurisdiction).get(code):
            data = elapsed.start_data(incident, job.clock.now) if status.starts_elapsed else {}
            text, incident.status = f"Status: {status.name} ({code}).", status
            job.record("status", text, code=code, status=status, data=data)
            if notices := data.get("notices"):
                origin = datetime.fromisoformat(notices["origin"])
                job.clock.start(self._give_notices(origin, Series(**notices["series"])))

    def _give_notices(self, origin: datetime, series: Series) -> Process:
        self._notices = True
        passed = (self.job.clock.now - origin).total_seconds()
        while (mark := series.after(passed)) is not None:
            yield mark - passed
            if not self._notices or self.incident.closed_at:
                return
            self.job.ledger.alert(self.incident, Alert.Kind.ELAPSED, elapsed_notice(mark))
            passed = mark

    def _milestones(self, **minutes_before: float) -> Process:
        known = self.job.center.milestones(self.incident.jurisdiction)
        for code, minutes in minutes_before.items():
            yield self._minutes(minutes)
            if (milestone := known.get(code)) is None:
                continue
            text = f"{milestone.name} ({code}), {self.first_in}."
            data: EntryData = {}
            if milestone.effect == milestone.Effect.STOP_ELAPSED:
                text, data = text + " Elapsed-time notices stopped." * self._notices, elapsed.STOP
                self._notices = False
            elif milestone.effect == milestone.Effect.END_COMMAND:
                data = command.held_by(self.first_in, "")
            self.job.record(
                "milestone", text, unit=self.first_in, code=code, milestone=milestone, data=data
            )

    def _mayday(self) -> Process:
        incident, unit = self.incident, self.first_in
        yield from self._milestones(MAY=1)
        text = f"MAYDAY from {unit} at {incident.location}, channel {incident.channel}."
        self.job.ledger.alert(incident, Alert.Kind.EMERGENCY, text, unit)
        yield self._minutes(4)
        self.job.record("note", "A ceiling came down on one firefighter, who is out and unhurt.")


SCENES = {
    "working fire": ScenePlayer.working_fire,
    "small fire": ScenePlayer.small_fire,
    "transport": ScenePlayer.transport,
    "treated": ScenePlayer.treated,
    "no emergency": ScenePlayer.no_emergency,
}
