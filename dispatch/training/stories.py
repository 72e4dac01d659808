"""What happens on scene, for each kind of call. The pace is quicker than life."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from dispatch.incidents.actions.scene import commanding, milestones, reports, sectors
from dispatch.incidents.actions.sending import releasing
from dispatch.incidents.actions.sending.supplementing import special_call
from dispatch.incidents.models import Assignment, Incident
from dispatch.region.actors import Actor
from dispatch.region.models import Capability, Unit

SIMULATOR = Actor("simulator")
AMBULANCES = ("RES", "MEDIC", "AMB")
SECTORS = ("INT", "ROOF", "REAR")

# Given the incident, and the units on scene in their order of arrival.
Deed = Callable[[Incident, Sequence[Unit]], object]


@dataclass(frozen=True)
class Beat:
    seconds: int  # after the step before it, or the first arrival
    deed: Deed


@dataclass(frozen=True)
class Story:
    steps: Sequence[Beat]
    transports: bool = False


def ambulance(incident: Incident) -> Assignment | None:
    return incident.assigned().filter(unit__capabilities__overlap=list(AMBULANCES)).first()


def command_name(address: str) -> str:
    return re.sub(r"^\d+ ([NSEW] )?| (AVE|BLVD|DR|RD|ST)$", "", address).title()[:60]


def _milestone(code: str) -> Deed:
    return lambda incident, _units: milestones.log_milestone(SIMULATOR, incident, code)


def _report(report: reports.Report, text: str) -> Deed:
    return lambda incident, units: reports.file_report(
        SIMULATOR, incident, report, incident.command_unit or units[0], text
    )


def _take_command(incident: Incident, units: Sequence[Unit]) -> None:
    if not incident.command_name:
        commanding.assume_command(SIMULATOR, units[0], command_name(incident.address), on=incident)


def _pass_command(incident: Incident, units: Sequence[Unit]) -> None:
    chief = next((unit for unit in units if "BC" in unit.capabilities), None)
    if chief and chief != incident.command_unit:
        commanding.assume_command(SIMULATOR, chief, on=incident)


def _declare_working_fire(incident: Incident, _units: Sequence[Unit]) -> None:
    if incident.status is None:
        milestones.declare_status(SIMULATOR, incident, "WF")


def _form_sectors(incident: Incident, units: Sequence[Unit]) -> None:
    placed = set(incident.assigned().exclude(sector="").values_list("unit", flat=True))
    companies = [unit for unit in units if {"ENG", "LAD"} & {*unit.capabilities}]
    free = [unit for unit in companies if unit.pk not in placed and unit != incident.command_unit]
    for index, unit in enumerate(free):
        sector = SECTORS[index % len(SECTORS)]
        sectors.join_sector(SIMULATOR, unit, sector, officer=index < len(SECTORS), on=incident)


def _hold_first_two(incident: Incident, units: Sequence[Unit]) -> None:
    releasing.hold(SIMULATOR, incident, units[:2], "Room and contents fire")


def _call_an_ambulance(incident: Incident, _units: Sequence[Unit]) -> None:
    kind = Capability.objects.filter(code__in=AMBULANCES, retired=False).first()
    if kind and not ambulance(incident) and not incident.waiting_requests().exists():
        special_call(SIMULATOR, incident, kind.code)


STORIES = {
    "working fire": Story(
        [
            Beat(5, _report(reports.SIZE_UP, "Smoke showing. Taking a line inside, offensive.")),
            Beat(2, _take_command),
            Beat(10, _declare_working_fire),
            Beat(70, _pass_command),
            Beat(15, _form_sectors),
            Beat(60, _milestone("PAC")),
            Beat(45, _milestone("US")),
            Beat(60, _report(reports.PROGRESS, "Fire knocked down. Checking the attic.")),
            Beat(90, _milestone("UC")),
            Beat(40, _milestone("SAC")),
            Beat(30, _milestone("LS")),
            Beat(20, _hold_first_two),
            Beat(60, _milestone("CT")),
        ]
    ),
    "small fire": Story(
        [
            Beat(5, _report(reports.SIZE_UP, "A small fire, no exposures. We can handle it.")),
            Beat(2, _take_command),
            Beat(90, _milestone("UC")),
            Beat(40, _milestone("CT")),
        ]
    ),
    "transport": Story(
        [
            Beat(20, _milestone("PC")),
            Beat(20, _call_an_ambulance),
            Beat(90, _report(reports.PROGRESS, "One patient, ready for transport.")),
        ],
        transports=True,
    ),
    "treated": Story(
        [
            Beat(20, _milestone("PC")),
            Beat(100, _report(reports.PROGRESS, "Treated here. The patient declines transport.")),
        ]
    ),
    "no emergency": Story([Beat(70, _report(reports.PROGRESS, "Checked, and nothing to do."))]),
}
