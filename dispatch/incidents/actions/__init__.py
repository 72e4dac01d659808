"""The one write path. Every operational change is a function here, marked `@action`.

An action takes the actor first. In one transaction it locks (incidents, then units in key
order), validates, writes, appends to the history and sets timers. It returns a sentence that
says what happened, or raises `Refused` and changes nothing. Functions without the mark are
steps of an action, and expect their rows to be locked already.
"""
