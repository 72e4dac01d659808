"""Which column holds which field: guessed from headings and cells, and corrected by the user."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import time

from dispatch.exchange.calls import points, times
from dispatch.exchange.calls.companions import date_parts, in_words, whole_address
from dispatch.exchange.calls.vocabulary import FIELDS, NOT_A_STEP, SAYS_TIME, STEPS, TEXTS, TIMES
from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sheets.reading import simplified
from dispatch.exchange.sources.mapping import named_columns, require_known
from dispatch.exchange.sources.table import Column as Column
from dispatch.rules.errors import NotUnderstood

# A field's columns. Several are a date and a time, or the parts of an id or an address.
Columns = dict[str, list[Column]]


def recognised(headings: Sequence[str]) -> int:
    """How much a row looks like the header."""
    patterns = "|".join(pattern for each in TEXTS.values() for pattern in each)
    names = {simplified(heading) for heading in headings}
    return sum(bool(re.fullmatch(patterns, name) or re.search(SAYS_TIME, name)) for name in names)


def map_columns(columns: Sequence[Column], corrections: Mapping[str, str]) -> Columns:
    require_known(corrections, FIELDS)
    told = {field: named_columns(columns, wanted) for field, wanted in corrections.items()}
    free = [column for column in columns if not any(column in each for each in told.values())]
    found = _times(free)
    free = [column for column in free if not any(column in each for each in found.values())]
    for field, patterns in TEXTS.items():
        matches = (c for pattern in patterns for c in free if re.fullmatch(pattern, c.name))
        if column := next((c for c in matches if _suits(field, c)), None):
            # A national file numbers each department's incidents separately.
            agency = [c for c in free if c.name == "FDID" and field == "id"]
            found[field] = [*agency, in_words(column, free) if field == "nature" else column]
    if "address" in found:
        found["address"] = whole_address(found["address"][0], free)
    if "point" in told:
        found = {f: each for f, each in found.items() if f not in ("latitude", "longitude")}
    found |= told
    for column in (c for field, each in found.items() if field not in told for c in each):
        if sum(other.heading == column.heading for other in columns) > 1:
            raise Unreadable(f'Two columns are headed "{column.heading}". Rename one.')
    return {field: found[field] for field in FIELDS if found.get(field)}


def check(mapping: Columns) -> None:
    if "id" not in mapping:
        raise Unreadable("No column holds the incident's id. Name it with --map id=COLUMN.")
    timed = [column for field in ("date", *STEPS) for column in mapping.get(field, ())]
    if not timed:
        raise Unreadable("No column holds a time. Name one, as in --map received=COLUMN.")
    if all(holds(column) == "clock" for column in timed):
        raise Unreadable("The times have no dates. Name a column of dates with --map date=COLUMN.")


def has_local_times(mapping: Columns) -> bool:
    """Whether the time zone makes a difference, going by the top of the file."""
    for column in (each[-1] for field, each in mapping.items() if field in STEPS):
        for cell in () if column.is_utc else column.sample:
            with suppress(NotUnderstood):
                clock = times.read(cell, "mdy" if times.readings(cell)[0] else "dmy").clock
                if not (clock and clock.tzinfo):
                    return True
    return not mapping.keys() & STEPS


def describe(
    mapping: Columns, columns: Sequence[Column], values: Mapping[str, str]
) -> Iterator[str]:
    headings = {field: " + ".join(c.heading for c in each) for field, each in mapping.items()}
    width = max(map(len, headings.values()), default=0)
    yield f"{'FIELD':<15} {'COLUMN':<{width}}  EXAMPLE"
    for field, each in mapping.items():
        example = " ".join(word for c in each if c.sample for word in c.sample[0].split())
        yield f"{field:<15} {headings[field]:<{width}}  {example[:50]}".rstrip()
    yield from (f'{field:<15} "{value}" for every row' for field, value in values.items())
    if absent := [field for field in FIELDS if field not in (*mapping, *values)]:
        yield f"Fields with no column: {', '.join(absent)}."
    used = [column for each in mapping.values() for column in each]
    if unused := [column.heading for column in columns if column.heading and column not in used]:
        yield f"Columns not read: {', '.join(unused)}."
    yield "To correct this, add --map FIELD=COLUMN."


def _suits(field: str, column: Column) -> bool:
    if field in ("latitude", "longitude") and not re.search("LAT|LON|LNG", column.name):
        return column.mostly(lambda cell: re.match(r"-?(\d{1,3}[.,]\d|\d{5})", cell))
    if field == "point":
        return column.mostly(points.pair_in)
    if field == "address":
        return not column.mostly(lambda cell: points.pair_in(cell) and cell[0] not in "123456789")
    return field != "id" or bool(column.sample)


def _times(columns: Sequence[Column]) -> Columns:
    """Each step's best column of whole times or, failing that, of times of day with its dates."""
    candidates: dict[tuple[str, str], list[tuple[int, int, Column]]] = defaultdict(list)
    for column in columns:
        if (step := step_of(column.name)) and (kind := holds(column)):
            field, rank = step
            if field == "responding" and "RESPONSE" in column.name and kind == "clock":
                continue  # "Response time" is how long it took.
            candidates[field, kind].append((rank, column.position, column))
    best = {key: min(each)[2] for key, each in candidates.items()}
    found: Columns = {}
    for field in STEPS:
        day, clock = best.get((field, "day")), best.get((field, "clock"))
        if whole := best.get((field, "both")):
            found[field] = [whole]
        elif clock:
            found[field] = [day, clock] if day else [clock]
        elif unseen := best.get((field, "nothing")):
            found[field] = [unseen]
    has_dates = any(holds(each[0]) in ("both", "day") for each in found.values())
    if not has_dates and (days := [best[f, "day"] for f in STEPS if (f, "day") in best]):
        found["date"] = days[:1]
    elif not has_dates and (parts := date_parts(columns)):
        found["date"] = parts
    return found


def step_of(name: str) -> tuple[str, int] | None:
    if re.search(NOT_A_STEP, name):
        return None
    for field, patterns in TIMES.items():
        for rank, pattern in enumerate(patterns):
            if re.search(pattern, name):
                return field, rank
    return None


def _is_bare_number(cell: str, column: Column) -> bool:
    """A count of days or from 1970 is a time under a step's name, where it cannot be an id."""
    step = step_of(column.name)
    is_step = step and (step[0] != "received" or step[1] == 0)
    counted = is_step and re.fullmatch(r"[345]\d{4}([.,]\d+)?|1\d{9}(\d{3})?", cell)
    return bool(re.fullmatch(r"[\d.,]+", cell)) and not counted


def holds(column: Column) -> str:
    """One of day, clock, both, and nothing so far. Blank if its cells are not times."""
    says_time = re.search(SAYS_TIME, column.name)
    if not column.sample:
        return "nothing" if says_time or re.search("(ED|ING|SCENE|ROUTE)$", column.name) else ""
    cells = [cell for cell in column.sample if says_time or not _is_bare_number(cell, column)]
    seen = []
    for cell in cells:
        with suppress(NotUnderstood):
            seen.append(times.read(cell, "mdy" if times.readings(cell)[0] else "dmy"))
    if 2 * len(seen) < len(column.sample):
        return ""
    if not any(each.day for each in seen):
        if not any(each.clock for each in seen):
            return "nothing"
        # Small whole numbers are likelier to be seconds than times of day such as 0745.
        counts = all(cell.isdigit() for cell in cells) and not column.mostly(lambda c: len(c) > 3)
        return "" if counts else "clock"
    clocks = [each.clock.replace(tzinfo=None) for each in seen if each.clock]
    # Some systems write every date with a midnight. One or two midnights may be real.
    padded = set(clocks) == {time.min} and (
        len(clocks) > 2 or re.search("DATE(?!.*TIME)", column.name)
    )
    return "both" if clocks and not padded else "day"
