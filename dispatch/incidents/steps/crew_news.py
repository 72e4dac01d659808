"""Which units an action dispatched, updated or cancelled, with the facts that a page gives."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from django.utils import timezone

from dispatch.incidents.models import Assignment, Incident
from dispatch.incidents.placing import is_area
from dispatch.incidents.record.changes import CrewNote
from dispatch.region.models import PremiseNote
from dispatch.rules.caller_fixes import warns_of_rough_fix
from dispatch.rules.pages import Facts, Kind

# How long a page is worth sending. Whatever is logged later than this is no news to the crew.
PAGE_LIFE = timedelta(minutes=5)

_WHY_CANCELLED = {
    Assignment.Ending.PREEMPTED.value: "is taken for another call",
    Assignment.Ending.NO_ANSWER.value: "did not answer, and is taken off the call",
    Assignment.Ending.UNAVAILABLE.value: "is unavailable, and is taken off the call",
}


@dataclass(frozen=True)
class CrewNews:
    """One action's news of one incident. A unit is in one of the first three lists at most."""

    incident: Incident
    dispatched: list[Assignment]
    updated: list[Assignment]
    cancelled: list[Assignment]
    assigned: list[Assignment]  # all that are on it now
    changes: list[str]  # for the updated, as sentences
    at: datetime

    @property
    def expires_at(self) -> datetime:
        return self.at + PAGE_LIFE

    @property
    def by_kind(self) -> dict[Kind, list[Assignment]]:
        """The most pressing first."""
        return {
            Kind.DISPATCH: self.dispatched,
            Kind.UPDATE: self.updated,
            Kind.CANCELLATION: self.cancelled,
        }

    @cached_property
    def premise_notes(self) -> list[PremiseNote]:
        return PremiseNote.at(self.incident.address)

    @property
    def point_misleads(self) -> bool:
        """A paging app steers to the point, and would take a tower's for the address's own."""
        call = self.incident
        return warns_of_rough_fix(call.location_flag) and not is_area(call.address)

    def facts(self, kind: Kind, *, personal: bool = False) -> Facts:
        """Notes and dispositions are never among them, so neither are withheld words."""
        call, policy = self.incident, self.incident.jurisdiction.policy
        said = [*(self.changes if self.updated else ()), *map(_cancelled, self.cancelled)]
        # A caller's details may well repeat what was withheld.
        of_caller = personal and not call.withheld
        return Facts(
            kind=kind.value,
            incident=call.number,
            at=self.at.astimezone(policy.tzinfo).isoformat(timespec="seconds"),
            jurisdiction=call.jurisdiction.code,
            city=call.jurisdiction.name,
            nature=call.nature.description,
            nature_code=call.nature.code,
            priority=call.priority,
            alarm=call.alarm,
            location=call.location,
            latitude=None if self.point_misleads else call.latitude,
            longitude=None if self.point_misleads else call.longitude,
            business=call.business,
            cross_streets=call.cross_streets,
            map_page=call.map_page,
            channel=call.channel.code if call.channel else "",
            units=call_signs(self.by_kind[kind]),
            assigned=call_signs(self.assigned),
            cancelled=call_signs(self.cancelled),
            changes=" ".join(said),
            cautions=" ".join(self._cautions(personal)),
            callback=call.callback if of_caller else "",
            comments=call.comments if of_caller else "",
            patient=call.patient if of_caller else "",
        )

    def _cautions(self, personal: bool) -> list[str]:
        said = ["Stage for police."] if self.incident.awaiting_police else []
        if self.incident.staging_place:
            said.append(_level_2(self.incident))
        if self.point_misleads:
            said.append("The address is not verified.")
        for note in self.premise_notes:
            words = note.text.rstrip(".") if personal else "ask the dispatcher"
            said.append(f"{note.get_kind_display()} on file, {words}.")
        return said


def call_signs(runs: Sequence[Assignment]) -> list[str]:
    return [run.unit.code for run in runs]


def crew_news(notes: Sequence[CrewNote]) -> list[CrewNews]:
    """From `Changes.for_crews`, once the action is reconciled. Only live calls have any."""
    by_call = defaultdict(list)
    for note in notes:
        by_call[note.incident].append(note)
    live = Incident.objects.filter(pk__in=by_call, origin=Incident.Origin.LIVE).order_by("pk")
    calls = list(live.select_related("nature", "channel", "staging_channel"))
    runs = Assignment.objects.filter(incident__in=calls).select_related("unit", "station")
    ordered = runs.order_by("pk")
    return [
        _news(
            call.with_policy(), by_call[call.pk], [r for r in ordered if r.incident_id == call.pk]
        )
        for call in calls
    ]


def _news(call: Incident, notes: Sequence[CrewNote], runs: Sequence[Assignment]) -> CrewNews:
    now = timezone.now()
    # Only the first note of each counts: it says how things stood before the action.
    first = {n.run: n.what for n in reversed(notes) if n.what in ("sent", "back", "left")}
    was = {n.what: n.was for n in reversed(notes)}
    merged = {n.run for n in notes if n.what == "merged"}

    assigned = [run for run in runs if not run.ending]
    new = [run for run in assigned if first.get(run.pk) in ("sent", "back")]
    dispatched = [r for r in new if first[r.pk] == "back" or now - r.sent_at < PAGE_LIFE]
    cancelled = [
        run
        for run in runs
        if first.get(run.pk) == "left" and run.cleared_at and now - run.cleared_at < PAGE_LIFE
        if run.unit not in [each.unit for each in assigned]
    ]
    changes = _changes(call, was)
    updated = [run for run in assigned if run not in new and (changes or run.pk in merged)]
    if merged:
        changes.insert(0, f"{was['merged']} is merged into {call}, at {call.location}.")
    # Units that were logged long after they went are no reason to wake anyone.
    if new and not (dispatched or updated or cancelled):
        assigned = []
    return CrewNews(call, dispatched, updated, cancelled, assigned, changes, now)


def _changes(call: Incident, was: dict[str, Any]) -> list[str]:
    def changed(*columns: str) -> bool:
        return any(name in was and was[name] != getattr(call, name) for name in columns)

    said = []
    if changed("address"):
        said.append(f"Location is now {call.location}.")
    elif changed("latitude", "longitude"):
        said.append(f"The map point of {call.location} has moved.")
    if changed("nature_id"):
        said.append(f"Nature is now {call.nature.description}.")
    if changed("awaiting_police"):
        said.append("Stage for police." if call.awaiting_police else "The scene is secure.")
    if changed("staging_place", "staging_channel_id") and call.staging_place:
        said.append(_level_2(call))
    if "hazard" in was:
        said.append("A hazard has been put on file.")
    return said


def _level_2(call: Incident) -> str:
    return f"Level II staging at {call.staging_place}, on channel {call.staging_channel}."


def _cancelled(run: Assignment) -> str:
    return f"{run.unit} {_WHY_CANCELLED.get(run.ending, 'is cancelled')}."
