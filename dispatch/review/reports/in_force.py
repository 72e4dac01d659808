"""The configuration that each call is judged by: that in force when it came."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import fields
from datetime import datetime
from functools import cache, partial
from typing import Any

from dispatch.audit.over_time import Value, Versions, derived, versions_of
from dispatch.exchange.calls.names import HISTORICAL
from dispatch.plans.models import Nature
from dispatch.region.models import Jurisdiction, Station, Unit
from dispatch.region.policy import Policy

Policies = Mapping[int, Versions[Policy]]
Stations = Mapping[int, Versions[Station]]
FORCE_TARGETS = (
    *("career_force", "career_force_seconds"),
    *("volunteer_force", "volunteer_force_seconds", "volunteer_force_percent"),
)


def in_force() -> dict[str, Any]:
    """Parameters for the query of `records.py`."""
    policies, stations = policies_over_time(), versions_of(Station, "code", "jurisdiction_id")
    return {
        "policies": json.dumps(list(_targets(policies))),
        "stations": json.dumps(list(_providers(stations))),
        **_engines(policies, stations),
    }


def policies_over_time() -> Policies:
    rows = versions_of(Jurisdiction, "parent_id", *(field.name for field in fields(Policy)))

    def policy(key: int, moment: datetime) -> Policy:
        lineage = [rows[key].at(moment)]
        while (parent := lineage[-1].parent_id) in rows and rows[parent].at(moment) not in lineage:
            lineage.append(rows[parent].at(moment))
        return Policy.inherited(lineage)

    edits = {moment for row in rows.values() for moment in row.starts}
    return {key: derived(partial(policy, key), edits) for key in rows}


def _spans(versions: Versions[Value]) -> Iterator[tuple[dict[str, str], Value]]:
    bounds = ["-infinity", *(start.isoformat() for start in versions.starts[1:]), "infinity"]
    for place, value in enumerate(versions.values):
        yield {"since": bounds[place], "until": bounds[place + 1]}, value


def _targets(policies: Policies) -> Iterator[dict[str, Any]]:
    natures = versions_of(Nature, "category", "description", "structure")

    @cache
    def medical(words: tuple[str, ...]) -> Versions[list[int]]:
        policy = Policy(ems_words=words)
        each = {
            key: Versions(own.starts, [nature.is_ems(policy) for nature in own.values])
            for key, own in natures.items()
        }
        edits = (
            moment for own in each.values() if len(set(own.values)) > 1 for moment in own.starts
        )
        return derived(lambda moment: [key for key, own in each.items() if own.at(moment)], edits)

    fires = derived(
        lambda moment: [key for key, own in natures.items() if own.at(moment).structure],
        (
            moment
            for own in natures.values()
            if len({nature.structure for nature in own.values}) > 1
            for moment in own.starts
        ),
    )

    def targets(own: Versions[Policy], moment: datetime) -> dict[str, Any]:
        policy = own.at(moment)
        return {
            "zone": policy.timezone,
            "processing": policy.processing_seconds,
            "fire_turnout": policy.fire_turnout_seconds,
            "ems_turnout": policy.ems_turnout_seconds,
            "first_engine": policy.first_engine_seconds,
            "full_assignment": policy.full_assignment_seconds,
            "ems_natures": medical(policy.ems_words).at(moment),
            "structure_natures": fires.at(moment),
            **{name: getattr(policy, name) for name in FORCE_TARGETS},
        }

    for key, own in policies.items():
        edits = [*own.starts, *(at for each in own.values for at in medical(each.ems_words).starts)]
        for span, values in _spans(derived(partial(targets, own), [*edits, *fires.starts])):
            yield {"id": key, **span, **values}


def _providers(stations: Stations) -> Iterator[dict[str, Any]]:
    for key, own in stations.items():
        for span, station in _spans(own):
            if station.code != HISTORICAL:
                yield {"id": key, **span, "jurisdiction_id": station.jurisdiction_id}


def _engines(policies: Policies, stations: Stations) -> dict[str, Any]:
    """Those that were engines throughout, and the spans of those that became or ceased to be."""

    def is_engine(own: Versions[Unit], moment: datetime) -> bool:
        unit = own.at(moment)
        # A station or jurisdiction that has since been deleted leaves today's in its place.
        station = stations.get(unit.station_id, stations[own.values[-1].station_id])
        home = policies.get(station.at(moment).jurisdiction_id)
        policy = (home or policies[station.values[-1].jurisdiction_id]).at(moment)
        return policy.coverage_type in unit.capabilities

    shared = {moment for own in stations.values() for moment in own.starts}
    for own in policies.values():
        if len({policy.coverage_type for policy in own.values}) > 1:
            shared.update(own.starts)
    engines, spans = [], []
    for key, unit in versions_of(Unit, "capabilities", "station_id").items():
        turns = derived(partial(is_engine, unit), {*unit.starts, *shared})
        if turns.values == [True]:
            engines.append(key)
        else:
            spans += [(key, span) for span, engine in _spans(turns) if engine]
    return {
        "engines": engines,
        "changed": sorted({key for key, _span in spans}),
        "spans": json.dumps([{"unit": key, **span} for key, span in spans]),
    }
