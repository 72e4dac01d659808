"""Whose job each kind of alert is. A new kind is Channel 1's until someone decides otherwise."""

from dispatch.incidents.models import Alert

# Said on a tactical channel, so Channel 1 does not list them.
RADIO_PROMPTS = {
    Alert.Kind.ACK_REQUEST,
    Alert.Kind.LATE_ACK,
    Alert.Kind.ELAPSED,
    Alert.Kind.CHANNEL,
    Alert.Kind.UPDATE,
    Alert.Kind.STAGING,
    Alert.Kind.UNSECURED,
}
# A crew that cannot be reached matters to both desks.
SILENT_UNITS = {Alert.Kind.NO_CONTACT, Alert.Kind.COVER, Alert.Kind.NOT_RECEIVED}

# So do a phone call to make, two assignments at one place,
# and units that may be replaced on their way.
SHARED = {
    *SILENT_UNITS,
    Alert.Kind.PHONE,
    Alert.Kind.DUPLICATE,
    Alert.Kind.CLOSER,
    Alert.Kind.BETTER_FIX,
}

_FOR_TRO = RADIO_PROMPTS | SHARED
_NOT_FOR_CHANNEL_ONE = {*RADIO_PROMPTS, Alert.Kind.EMERGENCY}


def is_for_tro(alert: Alert) -> bool:
    return alert.kind in _FOR_TRO


def is_for_channel_one(alert: Alert) -> bool:
    """An emergency is in neither desk's list: it takes over every screen."""
    return alert.kind not in _NOT_FOR_CHANNEL_ONE
