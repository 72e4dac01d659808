"""Taking a call, and what changes about it afterwards."""

from dispatch.incidents.actions.calls.changing import relocate
from dispatch.incidents.actions.calls.entering import Call, enter_call, open_incident

__all__ = ["Call", "enter_call", "open_incident", "relocate"]
