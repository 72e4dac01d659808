"""Where a typed word is looked for. The migration `search_indexes` indexes these expressions."""

import re

from django.db.models import Func, Q, QuerySet, TextField
from django.db.models.lookups import Contains

from dispatch.incidents.models import Entry
from dispatch.plans.models import Nature
from dispatch.region.actors import Actor
from dispatch.region.roles import Right

NOTE_KINDS = ("note", "call", "report")
TRIGRAM = 3
MOST_LISTED = 5000


class Text(Func):
    """Columns as one text in capitals, with a space around each."""

    template = "upper(' ' || %(expressions)s || ' ')"
    arg_joiner = " || ' ' || "
    output_field = TextField()


CALL = Text("number", "address", "business", "cross_streets")
CALL_PERSONAL = Text("callback", "comments", "patient")
NOTE = Text("text")
NOTE_PERSONAL = Text("personal")


def split(text: str) -> list[str]:
    """Words, and phrases in double quotes, without the punctuation around them."""
    pieces = re.findall(r'"([^"]+)"|(\S+)', re.sub("[“”]", '"', text).upper())
    words = (" ".join(phrase.split()) or word.strip('#,.;"()') or word for phrase, word in pieces)
    return list(dict.fromkeys(filter(None, words)))


def mentioning(word: str, reader: Actor) -> Q:
    """Only what the reader may read is searched: a match would give the rest away."""
    in_call, in_notes = _holds(CALL, word), _holds(NOTE, word)
    if reader.may(Right.SEE_PERSONAL):
        in_call |= _holds(CALL_PERSONAL, word)
        in_notes |= _holds(NOTE_PERSONAL, word)
    if len(word) < TRIGRAM and word.isdigit():
        in_call |= Q(Contains(CALL, f"{word} "), number__endswith=word)
    natures = Nature.objects.filter(_holds(Text("code", "description"), word))
    notes = Entry.objects.filter(in_notes, kind__in=NOTE_KINDS)
    return in_call | Q(nature__in=list(natures.values_list("pk", flat=True))) | _noted(notes)


def _holds(text: Text, word: str) -> Q:
    """A short word must stand alone: N or ST is inside nearly every address."""
    if len(word) >= TRIGRAM:
        return Q(Contains(text, word))
    return Q(*(Contains(text, f" {word}{end}") for end in " ,."), _connector=Q.OR)


def _noted(notes: QuerySet[Entry]) -> Q:
    # PostgreSQL joins indexes across an OR with a list of keys, but not with a subquery.
    keys = notes.order_by().values_list("incident", flat=True)
    listed = list(keys[:MOST_LISTED])
    return Q(pk__in=listed if len(listed) < MOST_LISTED else keys)
