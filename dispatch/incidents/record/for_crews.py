"""What an action does that crews must hear of, noted as it is written. `crew_news` sums it up."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.dispatch import receiver

from dispatch.incidents.models import Assignment, Incident
from dispatch.incidents.models.base import changing
from dispatch.incidents.record.changes import CrewNote, changes

WATCHED = (
    *("address", "latitude", "longitude", "nature_id", "alarm"),
    *("awaiting_police", "staging_place", "staging_channel_id"),
)


def note_sent(runs: Iterable[Assignment]) -> None:
    changes().for_crews += [CrewNote(run.incident_id, "sent", run.pk) for run in runs]


def note_merged(runs: Iterable[Assignment], duplicate: Incident, survivor: Incident) -> None:
    changes().for_crews += [CrewNote(survivor.pk, "merged", run.pk, str(duplicate)) for run in runs]


def note_hazard(incident: Incident) -> None:
    changes().for_crews.append(CrewNote(incident.pk, "hazard"))


@receiver(changing, sender=Incident)
def _note_call(row: Incident, values: Mapping[str, Any], **_: Any) -> None:
    for name, value in values.items():
        column = name if name in WATCHED else f"{name}_id"
        if column in WATCHED and getattr(value, "pk", value) != (was := getattr(row, column)):
            changes().for_crews.append(CrewNote(row.pk, column, was=was))


@receiver(changing, sender=Assignment)
def _note_run(row: Assignment, values: Mapping[str, Any], **_: Any) -> None:
    ending = values.get("ending", row.ending)
    # A crew that has been on scene needs no page to tell it that its work there is done.
    expects_to_stay = not (row.on_scene_at or row.transporting_at or row.at_destination_at)
    if ending and not row.ending and (expects_to_stay or ending == Assignment.Ending.PREEMPTED):
        changes().for_crews.append(CrewNote(row.incident_id, "left", row.pk))
    elif row.ending and not ending and expects_to_stay:
        key = values["incident"].pk if "incident" in values else row.incident_id
        changes().for_crews.append(CrewNote(key, "back", row.pk))
