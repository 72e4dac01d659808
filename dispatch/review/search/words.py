"""Where a typed word is looked for. The migration `search_indexes` indexes these expressions."""

import re
from collections.abc import Sequence
from typing import Any

from django.db import connection, transaction
from django.db.models import Exists, F, Func, OuterRef, Q, QuerySet, Subquery, TextField
from django.db.models.lookups import Contains, IsNull, Regex

from dispatch.geo.addresses.names import numbered_street, spellings_of
from dispatch.incidents.models import Entry, Incident
from dispatch.plans.models import Nature
from dispatch.region.actors import Actor
from dispatch.region.roles import Right
from dispatch.review.search import addresses

NOTE_KINDS = ("note", "call", "report")
TRIGRAM = 3
MOST_LISTED = 1000
# What stands between two streets. An address may have any one of them.
JOINS = {"AND", "AT", "&", "@", "/"}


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
    """Words, blocks, and phrases in double quotes, without the punctuation around them."""
    text = " ".join(re.sub("[“”]", '"', text).upper().split())
    if '"' not in text:
        text = addresses.rewritten(text)
    pieces = re.findall(r'"([^"]+)"|(\S+)', text)
    words = [" ".join(phrase.split()) or word.strip('#,.;"()') or word for phrase, word in pieces]
    words[1:-1] = (word for word in words[1:-1] if word not in JOINS)
    return list(dict.fromkeys(filter(None, words)))


def mentioning(words: Sequence[str], reader: Actor, *, counting: bool = False) -> Q:
    """Start from a rare word, if there is one, and check the others on its few incidents."""
    places = {word: _places(word, reader) for word in words}
    has_any = _is_among if counting else _has_any
    row_by_row = {word: in_call | has_any(notes) for word, (in_call, notes) in places.items()}
    indexed: dict[str, Q] = {}
    telling = [word for word in words if len(word) >= TRIGRAM and not spellings_of(word)] or words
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


def _has_any(notes: QuerySet[Entry]) -> Q:
    """Not EXISTS, for which PostgreSQL may first read every note that has a common word."""
    own = notes.filter(incident=OuterRef("pk")).order_by().values("seq")[:1]
    return Q(IsNull(Subquery(own), False))


def _is_among(notes: QuerySet[Entry]) -> Q:
    """A count meets every incident, so reading the notes once beats a look-up for each."""
    return Q(Exists(notes.filter(incident=OuterRef("pk"))))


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
    else:
        in_notes &= ~Q(incident__withheld__contains=[F("seq")])
    if len(word) < TRIGRAM and word.isdigit():
        in_call |= Q(Contains(CALL, f"{word} "), number__endswith=word)
    if ways := addresses.other_ways(word):
        in_call |= _alone(CALL, *ways)
    if cities := addresses.jurisdictions_named(word):
        in_call |= Q(jurisdiction__in=cities)
    if block := addresses.BLOCK.fullmatch(word):
        in_call |= Q(Regex(CALL, f" {block[1]}(?:[0-9][0-9]|XX) "), address__startswith=block[1])
    natures = Nature.objects.filter(_holds(Text("code", "description"), word))
    in_call |= Q(nature__in=list(natures.values_list("pk", flat=True)))
    return in_call, Entry.objects.filter(in_notes, kind__in=NOTE_KINDS)


def _holds(text: Text, word: str) -> Q:
    """A short word must stand alone: N or ST is inside nearly every address, and 7TH in 27TH."""
    if len(word) < TRIGRAM or (word[0].isdigit() and not word.isdigit() and numbered_street(word)):
        return _alone(text, re.escape(word))
    return Q(Contains(text, word))


def _alone(text: Text, *patterns: str) -> Q:
    return Q(Regex(text, f"[ /&@#(](?:{'|'.join(patterns)})[ /&@,.)]"))
