"""A dispatch payload as a new incident, or as the correction of one."""

from typing import Any

from dispatch.connections.neris.payloads import Payload

# All that we fill, but for the cross streets: NERIS changes those only by keys of its own.
PLACE_PARTS = (
    *("number", "number_suffix", "complete_number", "unit_value", "additional_info"),
    *("street_prefix_direction", "street", "street_postfix", "street_postfix_direction"),
    *("county", "state"),
)


def new_incident(department_id: str, dispatch: Payload) -> Payload:
    """What it turned out to be is for the officer's report to say."""
    shared = {
        key: dispatch[key] for key in ("incident_number", "location", "point") if key in dispatch
    }
    return {
        "base": {"department_neris_id": department_id, **shared},
        "incident_types": [{"type": "UNDETERMINED"}],
        "dispatch": dispatch,
    }


def correction(neris_id: str, dispatch: Payload, accepted: Payload | None) -> Payload:
    """The dispatch is ours to replace. The rest is the department's, unless the place changed."""
    changes = {"dispatch": _set(dispatch)}
    if accepted is None or any(
        accepted.get(key) != dispatch.get(key) for key in ("location", "point")
    ):
        parts = {part: _set(dispatch["location"].get(part)) for part in PLACE_PARTS}
        changes["base"] = _patch({"location": _patch(parts), "point": _set(dispatch.get("point"))})
    return {"neris_id": neris_id, **_patch(changes)}


def _set(value: Any) -> Payload:
    return {"action": "unset"} if value is None else {"action": "set", "value": value}


def _patch(properties: Payload) -> Payload:
    return {"action": "patch", "properties": properties}
