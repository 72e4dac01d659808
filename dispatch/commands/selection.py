"""At a console, a line that names no incident is about the one on the screen.

A call sign can name an incident too, so `NOTE E1 is out of water` has two readings. Where they
lead to different incidents the line is refused: a guess could put it on the wrong fire.
"""

import re

from dispatch.commands.line import Line
from dispatch.commands.run import run_line
from dispatch.commands.slots import Form, form_of
from dispatch.incidents.models import Incident, UnitState
from dispatch.region.actors import Actor
from dispatch.rules.errors import NotUnderstood
from dispatch.rules.run_times import FIELDS

# What may follow the incident in a form and begin with a call sign.
FREE_TEXT = {"TEXT", "REASON", "DISPOSITION", "AGENCY"}
MAY_BE_A_UNIT = {*FREE_TEXT, "UNIT", "REQUIREMENTS"}
# These add to an incident. The other commands with free text end or order something.
NOTES = {"NOTE", "PT", "ADD"}
# A call sign in the incident's place is also the unit that gives the report.
REPORTS = {"SIZEUP", "FOLLOWUP", "PROGRESS"}
_LIKE_A_NAME = re.compile(r"[A-Z]*[0-9]+")


def run_at_console(actor: Actor, text: str, selected: Incident | None) -> str:
    """Run the line, and say in the answer which incident it was about."""
    text = spelled_out(text, selected)
    incident = _named_in(text)
    answer = run_line(actor, text)
    if incident is None or str(incident) in answer:
        return answer
    gap = "\n" if "\n" in answer else " "
    return f"{incident}:{gap}{answer}"


def spelled_out(text: str, selected: Incident | None) -> str:
    """The line with the selected incident written in, if that is what it means."""
    line = Line(text)
    form = form_of(line.optional())
    if selected is None or form is None or form.incident_at is None:
        return text
    before = [line.optional() for _ in range(form.incident_at)]
    head, rest = " ".join([form.word, *before]), line.text()
    if all(before) and _means_selected(form, head, rest, selected):
        return f"{head} {selected} {rest}"
    return text


def _named_in(text: str) -> Incident | None:
    line = Line(text)
    form = form_of(line.optional())
    if form is None or form.incident_at is None:
        return None
    for _ in range(form.incident_at):
        line.optional()
    return line.incident() if line.peek().startswith("#") else _incident_with(line.peek())


def _incident_with(call_sign: str) -> Incident | None:
    return Incident.objects.filter(
        assignments__unit__code=call_sign, assignments__cleared_at=None, assignments__ending=""
    ).first()


def _means_selected(form: Form, head: str, rest: str, selected: Incident) -> bool:
    line = Line(rest)
    word, then = line.optional().partition(";")[0], line.peek()
    if word.startswith("#"):
        return False
    following = form.slots[len(head.split()) :]
    names = set(following[0].names) if following else set()
    is_unit = UnitState.objects.filter(unit__code=word).exists()

    def unclear(why: str, other: object, without_word: bool = False) -> NotUnderstood:
        shown = rest if len(rest) <= 40 else f"{rest[:40]}…"
        there = shown[len(word) :] if without_word else f" {shown}"
        return NotUnderstood(
            f"{why}, and {selected} is selected. Which is meant:"
            f" {head} {other}{there}, or {head} {selected} {shown}?"
        )

    if not is_unit:
        if names & FREE_TEXT and (other := _numbered_like(word, selected)):
            raise unclear(f"{word} could be {other}", other, without_word=True)
        # `CLOSE E11` for `CLOSE E1` is a slip, not a disposition.
        if names & FREE_TEXT and form.word not in NOTES | REPORTS and _LIKE_A_NAME.fullmatch(word):
            raise NotUnderstood(
                f"{word[:40]} is no unit. For the selected incident, type {head} {selected} first."
            )
        return True
    if not names & MAY_BE_A_UNIT:
        # In `CHAN A7` the channel is required, even if a unit has the same name.
        return bool(following) and not following[0].optional and not then
    if form.word == "TIME" and then in FIELDS:
        return True
    theirs = _incident_with(word)
    if theirs is None:
        return form.word in {*NOTES, "DISP"}
    if theirs != selected:
        raise unclear(f"{word} is on {theirs}", theirs, without_word=form.word in ("DISP", "CLOSE"))
    # Both readings reach this incident. The call sign is kept wherever it also says something.
    if "SECTOR" in names:
        return then in ("", "AT")
    return form.word in {*NOTES, "HOLD"}


def _numbered_like(word: str, selected: Incident) -> Incident | None:
    """Another open incident whose number was perhaps typed without its #."""
    if len(word) < 2 or not word[-1].isdigit():
        return None
    others = Incident.objects.open().exclude(pk=selected.pk)
    return others.filter(number__endswith=word).first()
