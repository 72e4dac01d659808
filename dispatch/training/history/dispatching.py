"""One past incident from the floor's side: its requests, its dispatches and its crews' reports."""

import random
from typing import Any

from dispatch.incidents.models import Alert, Assignment, Incident, Recommendation, Request
from dispatch.region.actors import SYSTEM, Actor
from dispatch.rules.schedules import ack_offsets
from dispatch.rules.statuses import UnitStatus
from dispatch.training.history.center import Center
from dispatch.training.history.clock import Process
from dispatch.training.history.ledger import Answer
from dispatch.training.stories import AMBULANCES, SIMULATOR

OVERRIDE_SHARE = 0.03
SLOW_SHARE = 0.015
Kind, Ending = Alert.Kind, Assignment.Ending


class Job:
    def __init__(self, center: Center, incident: Incident, dice: random.Random) -> None:
        self.center, self.incident, self.dice = center, incident, dice
        self.clock, self.ledger = center.clock, center.ledger
        self.assigned: list[Assignment] = []
        self.patient_waits = False
        self._sent = self._over = False

    def record(self, kind: str, text: str, by: Actor = SIMULATOR, **details: Any) -> None:
        self.ledger.record(self.incident, kind, text, by, **details)

    def request(self, kind: Request.Kind, label: str, requirements: str, **more: Any) -> Process:
        """Ask for units and, after the dispatcher's look at them, send them."""
        request = Request(kind=kind, label=label, requirements=requirements, **more)
        request.incident, request.requested_at = self.incident, self.clock.now
        self.ledger.add(request)
        by = SYSTEM if request.automatic else SIMULATOR
        self.record("request", f"{label}: {requirements}.", by, code=kind.value)
        recommendation = self._recommend(request)
        if not request.automatic:
            yield self.dice.lognormvariate(2.3, 0.5)
            if not self.center.are_free(recommendation.call_signs):
                recommendation = self._recommend(request)
        if recommendation.units:
            request.state = Request.State.DISPATCHED
            self._send(request, recommendation, by)
        else:
            request.state = Request.State.CANCELLED
            self.record("request_cancelled", f"{label} cancelled: no unit is available.")

    def _recommend(self, request: Request) -> Recommendation:
        recommendation = Recommendation(
            incident=self.incident,
            state=Recommendation.State.SUPERSEDED,
            computed_at=self.clock.now,
            computed_by="worker",
            **vars(self.center.propose(self.incident, request.requirements)),
        )
        self.ledger.add(recommendation)
        self.ledger.add(Answer(recommendation=recommendation, request=request))
        text = f"Recommended: {recommendation}."
        if recommendation.shortfall:
            text += f" SHORTFALL: {', '.join(recommendation.shortfall)}."
        if recommendation.out_of_range:
            text += f" Nobody in range for: {', '.join(recommendation.out_of_range)}."
        self.record("recommendation", text, SYSTEM, data={"recommendation": recommendation})
        return recommendation

    def _send(self, request: Request, recommendation: Recommendation, by: Actor) -> None:
        incident, picks, recommended = (
            self.incident,
            recommendation.units,
            recommendation.call_signs,
        )
        if not request.automatic and self.dice.random() < OVERRIDE_SHARE:
            other = self.center.propose(incident, request.requirements, without=recommended[0])
            if len(other.units) == len(picks):
                picks = other.units
        for pick in picks:
            unit = self.center.units[pick["unit"]]
            run = Assignment(
                incident=incident, unit=unit, station=unit.station, fills=pick["fills"]
            )
            run.dispatched_at = self.clock.now
            self.ledger.add(run)
            self.assigned.append(run)
            self.center.move(run, UnitStatus.DISPATCHED, f"{unit} dispatched to {incident}.")
            self.clock.start(self._crew(run, pick["seconds"]))
        if not self._sent:
            self._sent = True
            incident.channel = self.center.quietest_channel(incident)
            self.center.traffic[incident.channel] += 1
        sent = [pick["unit"] for pick in picks]
        recommendation.state, recommendation.sent = Recommendation.State.DISPATCHED, sent
        channel = f" on channel {incident.channel}" if incident.channel else ""
        self.record("dispatch", f"Dispatched {', '.join(sent)}{channel}.", by, data={"units": sent})
        if sent != recommended:
            text = f"Override. Recommended: {recommendation}. Sent: {', '.join(sent)}."
            self.record("override", text, data={"recommended": recommended, "sent": sent})
        if short := ", ".join(recommendation.shortfall):
            self.ledger.alert(incident, Kind.SHORTFALL, f"Dispatched short of: {short}.")

    def _crew(self, run: Assignment, drive: float) -> Process:
        yield from self._turn_out(run)
        if run.cleared_at:
            return
        yield drive * self.dice.lognormvariate(0.1, 0.18) + self.dice.uniform(10, 40)
        self._advance(run, UnitStatus.ON_SCENE)
        while True:
            yield self.dice.uniform(60, 240)
            if self._over:
                break
        if self.patient_waits and is_ambulance(run):
            self.patient_waits = False
            self._advance(run, UnitStatus.TRANSPORTING)
            yield self.dice.uniform(360, 900)
            self._advance(run, UnitStatus.AT_DESTINATION)
            yield self.dice.uniform(600, 1500)
        text = f"{run.unit} clear, {self.center.names.of(run.unit, UnitStatus.ON_RADIO)}."
        self._take_off(run, UnitStatus.ON_RADIO, Ending.CLEARED, text)

    def _turn_out(self, run: Assignment) -> Process:
        """A crew acknowledges in its own time, and the chase goes on until it does."""
        incident, unit, policy = self.incident, run.unit, self.incident.jurisdiction.policy
        toned_at, turnout = self.clock.now, self.dice.lognormvariate(3.6, 0.3)
        if self.dice.random() < SLOW_SHARE:
            turnout = self.dice.uniform(policy.ack_seconds, policy.no_contact_seconds * 1.2)

        def until(seconds: float) -> float:
            return max(0, seconds - (self.clock.now - toned_at).total_seconds())

        asks = ack_offsets(policy.ack_seconds, policy.ack_attempts, policy.cover_seconds)
        for attempt, offset in enumerate(asks, start=1):
            if turnout > offset:
                yield until(offset)
                ask = f'Ask: "{unit.spoken}, acknowledge {incident.location}."'
                ask += f" Attempt {attempt} of {len(asks)}." * (len(asks) > 1)
                text = f"{unit} has not acknowledged. {ask}"
                self.ledger.alert(incident, Kind.ACK_REQUEST, text, unit)
        cover = ""
        if turnout > policy.cover_seconds:
            yield until(policy.cover_seconds)
            before, wanted = len(self.assigned), ", ".join(run.fills)
            yield from self.request(
                Request.Kind.COVER, f"Cover for {unit}", wanted, replaces=run, automatic=True
            )
            cover = ", ".join(each.unit.code for each in self.assigned[before:])
            outcome = f"{cover} sent to cover" if cover else "No unit is available to cover it"
            self.ledger.alert(incident, Kind.COVER, f"{unit} is still silent. {outcome}.", unit)
        if turnout > policy.no_contact_seconds:
            yield until(policy.no_contact_seconds)
            text = f"No contact with {unit}: it is now unavailable."
            self.ledger.alert(incident, Kind.NO_CONTACT, text, unit)
            text = f"{unit} unavailable: no contact."
            self._take_off(run, UnitStatus.UNAVAILABLE, Ending.NO_ANSWER, text, SYSTEM)
            return
        yield until(turnout)
        self._advance(run, UnitStatus.RESPONDING)
        if cover:
            text = f"A cover is on its way ({cover}); cancel it if not needed."
            self.ledger.alert(incident, Kind.LATE_ACK, f"{unit} acknowledged late. {text}", unit)

    def _advance(self, run: Assignment, status: UnitStatus) -> None:
        text = f"{run.unit} {self.center.names.of(run.unit, status)}."
        setattr(run, f"{status}_at", self.clock.now)
        self.center.move(run, status, text)
        self.record("unit_status", text, unit=run.unit, code=status.value, data={"assignment": run})

    def _take_off(
        self, run: Assignment, status: UnitStatus, ending: str, text: str, by: Actor = SIMULATOR
    ) -> None:
        run.cleared_at, run.ending = self.clock.now, ending
        self.assigned.remove(run)
        self.center.move(run, status, text)
        self.record("unit_status", text, by, unit=run.unit, code=status.value)
        self.clock.start(self._go_home(run), after=self.dice.uniform(300, 900))
        self._close_if_over()

    def _go_home(self, run: Assignment) -> Process:
        if self.center.last_run[run.unit.code] is run:
            text = f"{run.unit} {self.center.names.of(run.unit, UnitStatus.IN_QUARTERS)}."
            self.center.move(run, UnitStatus.IN_QUARTERS, text, home=True)
        yield 0

    def wind_down(self) -> None:
        """The work on scene is done. The incident closes when its last unit clears."""
        self._over = True
        self._close_if_over()

    def _close_if_over(self) -> None:
        if self._over and not self.assigned:
            incident = self.incident
            incident.closed_at = self.clock.now
            incident.disposition = "All units clear" if self._sent else "No unit was available"
            self.center.traffic[incident.channel] -= 1
            self.record("closed", f"{incident} closed: {incident.disposition}.", SYSTEM)


def is_ambulance(run: Assignment) -> bool:
    return not set(AMBULANCES).isdisjoint(run.unit.capabilities)
