"""A valid code for each row, that is no other's and is the same when the list comes again."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

from dispatch.exchange.published.listing import Listing
from dispatch.exchange.sheets import values
from dispatch.exchange.sheets.reading import SheetRow
from dispatch.exchange.sources.geometry import Point
from dispatch.exchange.tables.coining import coined, is_code, marked, station_number, words_of
from dispatch.region.models import Jurisdiction
from dispatch.rules.distance import miles_between
from dispatch.rules.notation import normal_code

CODED = ("stations", "hospitals", "units", "natures", "zones")
SAME_SITE_MILES = 0.15


@dataclass
class _Entry:
    record: SheetRow
    written: str  # its code as the agency has it, or else its name
    name: str
    plain: str  # the code that it gets if no other wants it
    point: Point | None
    jurisdiction: str
    is_given: bool  # the file's own code is valid


def make_codes(listing: Listing, likely: dict[int, str]) -> None:
    if listing.table.kind not in CODED:
        return
    entries = _without_repeats(listing, _entries(listing, likely))
    wanted = Counter(entry.plain for entry in entries)
    given = Counter(entry.plain for entry in entries if entry.is_given)
    # Two departments in a county's list may each have a Station 1. Elsewhere it is an error.
    may_share = listing.is_located and not listing.is_ours
    taken: set[str] = set()
    chooser = _Chooser(listing, taken, wanted, Counter(entry.written for entry in entries))
    kept = [
        entry
        for entry in entries
        if entry.is_given
        and not (may_share and (given[entry.plain] > 1 or chooser.is_anothers(entry)))
    ]
    taken.update(entry.plain for entry in kept)
    done = {entry.record.row for entry in kept}
    for entry in kept:
        _name(listing, entry)
    # Those that are on file go first, so that a new row never takes one's code.
    for choose in (chooser.on_file, chooser.free):
        for entry in entries:
            if entry.record.row not in done and (code := choose(entry)):
                taken.add(code)
                done.add(entry.record.row)
                _give(listing, entry, code)
    listing.supplies(listing.table.heading, *["name"] * ("name" in listing.table.columns))


def _entries(listing: Listing, likely: dict[int, str]) -> list[_Entry]:
    heading, records = listing.table.heading, listing.sheet.records
    # OpenStreetMap's `ref` is a column that few rows fill.
    by_name = 2 * sum(bool(record.cells.get(heading)) for record in records) < len(records)
    by_name = by_name and listing.is_located and not listing.is_ours
    may_skip = listing.source.is_layer or (listing.is_located and not listing.is_ours)
    entries, codeless = [], {}
    for record in records:
        code, name = record.cells.get(heading, ""), record.cells.get("name", "")
        if not (written := code or (name if by_name else "")):
            if may_skip:
                codeless[record.row] = f'"{name[:40]}" has no code.' if name else "it has no code."
            continue
        if is_given := is_code(code):
            plain = normal_code(code).removesuffix(".0")
        else:
            number = station_number(name) if heading == "station" and not code else ""
            plain = number or coined(written, heading)
            plain = values.restored(plain, listing.on_file, lambda text: None)
        whose = record.cells.get("jurisdiction") or likely.get(record.row, "")
        whose = normal_code(whose or listing.job.answer("jurisdiction"))
        point = listing.points.get(record.row)
        entries.append(_Entry(record, written, name or written, plain, point, whose, is_given))
    listing.skip(codeless)
    return entries


def _without_repeats(listing: Listing, entries: list[_Entry]) -> list[_Entry]:
    """A map often has a station's buildings, or its point and its grounds, under one name."""
    seen: dict[tuple[str, str], list[_Entry]] = defaultdict(list)
    repeats = {}
    for entry in entries if listing.is_located and not listing.is_ours else ():
        alike = seen[entry.plain, " ".join(words_of(entry.name))]
        if first := next((each for each in alike[:50] if _near(each.point, entry.point)), None):
            repeats[entry.record.row] = f"row {first.record.row} has the same name and site."
        else:
            alike.append(entry)
    listing.skip(repeats)
    return [entry for entry in entries if entry.record.row not in repeats]


class _Chooser:
    def __init__(
        self, listing: Listing, taken: set[str], wanted: Counter[str], written: Counter[str]
    ) -> None:
        self.listing, self.taken, self.wanted, self.written = listing, taken, wanted, written
        rows = Jurisdiction.objects.values_list("pk", "code", "name")
        self.called = {key: {code, normal_code(name)} for key, code, name in rows}
        self.by_name = defaultdict(list)
        for row in listing.on_file.values():
            self.by_name[tuple(words_of(getattr(row, "name", "")))].append(row)

    def is_anothers(self, entry: _Entry) -> bool:
        """Its code is on file for a station that is elsewhere, and another jurisdiction's."""
        row = self.listing.on_file.get(entry.plain)
        if not (row and entry.point) or _near(entry.point, (row.latitude, row.longitude)):
            return False
        return entry.jurisdiction not in self.called[row.jurisdiction_id]

    def on_file(self, entry: _Entry) -> str:
        """The code that an earlier import, or a person, gave to the same station."""
        rows = [self.listing.on_file.get(code) for code in self._options(entry)]
        if entry.point:
            rows += self.by_name[tuple(words_of(entry.name))]
            rows.append(self.listing.on_file.get(entry.plain))
        same = (r for r in rows if r and r.code not in self.taken and self._is_same(entry, r))
        return next((str(row.code) for row in same), "")

    def free(self, entry: _Entry) -> str:
        options = self._options(entry)
        if not entry.point:  # Only its row tells it from a twin, so the table reports that.
            return next((code for code in options if code not in self.taken), options[0])
        unused = (c for c in options if c not in self.taken and c not in self.listing.on_file)
        return next(unused, marked(entry.written, f"row {entry.record.row}"))

    def _options(self, entry: _Entry) -> list[str]:
        """A code that several rows want goes to none, so that naming it is never a guess."""
        is_alone = self.wanted[entry.plain] == 1
        is_twin = self.written[entry.written] > 1
        if not entry.point:
            if self.wanted[entry.plain] == self.written[entry.written]:
                own = marked(entry.written)
                return [own] if own in self.listing.on_file else [entry.plain]
            return [marked(entry.written)]
        options = [entry.plain] * is_alone
        if is_twin or entry.written == entry.name:
            longer = coined(entry.name, self.listing.table.heading)
            options += [longer] * (longer not in self.wanted)
        if is_code(whose := f"{entry.jurisdiction}-{entry.plain}") and is_alone:
            options.append(whose)
        options += [marked(entry.written)] * (not is_twin)
        return [*options, marked(entry.name, "{:.3f} {:.3f}".format(*entry.point))]

    def _is_same(self, entry: _Entry, row: Any) -> bool:
        if not entry.point or _near(entry.point, (row.latitude, row.longitude)):
            return True
        # It has moved, unless something says that this is another department's.
        is_ours = entry.jurisdiction in self.called[row.jurisdiction_id]
        is_named = words_of(row.name) == words_of(entry.name)
        is_bare = not row.name or coined(row.name, "station") == row.code == entry.plain
        is_alone = self.written[entry.written] == 1
        return is_ours and is_alone and (is_named or (is_bare and self.wanted[row.code] == 1))


def _give(listing: Listing, entry: _Entry, code: str) -> None:
    heading = listing.table.heading
    entry.record.cells[heading] = code
    listing.sheet.note(f'"{entry.written[:60]}" has the code {code}.', entry.record.row, heading)
    _name(listing, entry)


def _name(listing: Listing, entry: _Entry) -> None:
    """A new row keeps the agency's own words as its name, if it has no other."""
    column, cells = listing.table.columns.get("name"), entry.record.cells
    if column and not cells.get("name") and not listing.is_headed("name"):
        cells.pop("name", None)
        if not listing.stored(entry.record) and (column.required or not entry.is_given):
            cells["name"] = entry.written[: column.field.max_length]


def _near(one: Point | None, other: Point | None) -> bool:
    return bool(one and other and miles_between(*one, *other) <= SAME_SITE_MILES)
