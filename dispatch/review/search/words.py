"""Where a typed word is looked for. The migration `search_indexes` indexes these expressions."""

import re
from collections.abc import Sequence
from typing import Any

from django.db import connection, transaction
from django.db.models import Exists, Func, OuterRef, Q, QuerySet, TextField
from django.db.models.lookups import Contains

from dispatch.incidents.models import Entry, Incident
from dispatch.plans.models import Nature
from dispatch.region.actors import Actor
from dispatch.region.roles import Right

NOTE_KINDS = ("note", "call", "report")
TRIGRAM = 3
MOST_LISTED = 1000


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


def mentioning(words: Sequence[str], reader: Actor) -> Q:
    """Start from a rare word, if there is one, and check the others on its few incidents."""
    places = {word: _places(word, reader) for word in words}
    row_by_row = {
        word: in_call | Q(Exists(notes.filter(incident=OuterRef("pk"))))
        for word, (in_call, notes) in places.items()
    }
    indexed: dict[str, Q] = {}
    telling = [word for word in words if len(word) >= TRIGRAM] or words
    for word in sorted(telling, key=lambda word: (not word.isdigit(), -len(word))):
        in_call, notes = places[word]
        noted = _first(notes, "incident")
        if len(noted) < MOST_LISTED:
            # PostgreSQL joins indexes across an OR with a list of keys, but not with a subquery.
            indexed[word] = in_call | Q(pk__in=noted)
            keys = _first(Incident.objects.filter(indexed[word]), "pk")
            if len(keys) < MOST_LISTED:
                return Q(*(row_by_row[other] for other in words if other != word), pk__in=keys)
    return Q(*(row_by_row | indexed).values())


def _first(rows: QuerySet[Any], column: str) -> list[int]:
    """By the indexes. Given a limit, PostgreSQL would bet on a scan, and lose on a rare word."""
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off")
        keys = list(rows.order_by().values_list(column, flat=True)[:MOST_LISTED])
        transaction.set_rollback(True)  # Ends the setting, even inside another transaction.
    return keys


def _places(word: str, reader: Actor) -> tuple[Q, QuerySet[Entry]]:
    """The word in a call, and the notes with it. What the reader may not read is not searched."""
    in_call, in_notes = _holds(CALL, word), _holds(NOTE, word)
    if reader.may(Right.SEE_PERSONAL):
        in_call |= _holds(CALL_PERSONAL, word)
        in_notes |= _holds(NOTE_PERSONAL, word)
    if len(word) < TRIGRAM and word.isdigit():
        in_call |= Q(Contains(CALL, f"{word} "), number__endswith=word)
    natures = Nature.objects.filter(_holds(Text("code", "description"), word))
    in_call |= Q(nature__in=list(natures.values_list("pk", flat=True)))
    return in_call, Entry.objects.filter(in_notes, kind__in=NOTE_KINDS)


def _holds(text: Text, word: str) -> Q:
    """A short word must stand alone: N or ST is inside nearly every address."""
    if len(word) >= TRIGRAM:
        return Q(Contains(text, word))
    return Q(*(Contains(text, f" {word}{end}") for end in " ,."), _connector=Q.OR)
