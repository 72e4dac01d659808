"""From what was typed and what the phone system says to one place. What was typed wins."""

from dataclasses import replace

from dispatch.incidents.models import OfferedCall
from dispatch.incidents.placing import ROUGH_AREA, TOWER_AREA, Whereabouts
from dispatch.incidents.spots import find_spot, sentences
from dispatch.rules.caller_fixes import Fix
from dispatch.rules.distance import meters_between

# An address point is on a roof or at a curb, and the caller anywhere on the lot.
LOT_METERS = 100


def fix_behind(told: Whereabouts, call: OfferedCall) -> Fix:
    """The fix that a form was filled from or, if it is blank, the best. Empty if it is neither."""
    fixes = [call.best, *reversed(call.history)]
    if told.latitude is not None or told.longitude is not None:
        here = (each for each in fixes if each.point and _is_at(told, each.point))
        return next(here, Fix())
    if told.address:
        return next((each for each in fixes if each.address == told.address), Fix())
    return Fix() if told.station or told.zone else call.best


def _is_at(told: Whereabouts, point: tuple[float, float]) -> bool:
    if told.latitude is None or told.longitude is None:
        return False
    return meters_between((told.latitude, told.longitude), point) < 1


def with_phone(told: Whereabouts, call: OfferedCall) -> Whereabouts:
    if not (fix := fix_behind(told, call)):
        if not (call.best.point and _leads_nowhere(told)):
            return told
        fix = call.best
    if told.address in ("", fix.address):
        return at_fix(fix, told)
    if find_spot(told.address).point or told.station or told.zone:
        return replace(told, latitude=None, longitude=None)
    doubt = "The address is not a known place, so the point is the phone system's."
    doubt = sentences(doubt, fix.warning)
    return replace(told, latitude=fix.latitude, longitude=fix.longitude, doubt=doubt)


def _leads_nowhere(told: Whereabouts) -> bool:
    if told.latitude is not None or told.longitude is not None or told.station or told.zone:
        return False
    spot = find_spot(told.address)
    return not (spot.point or spot.choices)


def at_fix(fix: Fix, told: Whereabouts) -> Whereabouts:
    where = replace(told, address=fix.address, latitude=fix.latitude, longitude=fix.longitude)
    if fix.is_rough:
        return replace(where, doubt=fix.warning, area=TOWER_AREA if fix.is_tower else ROUGH_AREA)
    if fix.address and fix.point and (known := find_spot(fix.address).point):
        apart = meters_between(known, fix.point)
        if apart <= (fix.radius_meters or 0) + LOT_METERS:
            return replace(where, latitude=None, longitude=None)
        doubt = f"The phone system's point is {apart:,.0f} m from its address. Ask which is right."
        return replace(where, doubt=doubt)
    return where
