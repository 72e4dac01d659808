"""Whose each row is, where the file does not say."""

from collections import Counter

from dispatch.exchange.imports.job import Question
from dispatch.exchange.published.headings import jurisdiction_names
from dispatch.exchange.published.listing import Listing
from dispatch.exchange.sheets.reading import SheetRow
from dispatch.region.ground import ground
from dispatch.region.models import Jurisdiction
from dispatch.rules.errors import NotUnderstood
from dispatch.rules.notation import normal_code

HEADING = "jurisdiction"


def likely(listing: Listing) -> dict[int, str]:
    """By row, for those that name none: the only one there is, or else by boundary."""
    if not _is_needed(listing):
        return {}
    _drop_postal_towns(listing)
    codes = dict(Jurisdiction.objects.filter(retired=False).values_list("pk", "code"))
    if len(codes) == 1:
        return dict.fromkeys((record.row for record in _unsaid(listing)), *codes.values())
    found, areas = {}, ground().jurisdictions if listing.points else {}
    for record in _unsaid(listing):
        point = listing.points.get(record.row)
        if key := point and next((key for key, area in areas.items() if area.covers(point)), None):
            found[record.row] = codes[key]
    return found


def settle(listing: Listing, likely: dict[int, str]) -> None:
    """A row on file keeps its own. The sender is asked about those that are still open."""
    if not _is_needed(listing):
        return
    listing.supplies(HEADING)
    in_use = dict(Jurisdiction.objects.filter(retired=False).values_list("code", "name"))
    new = []
    for record in _unsaid(listing):
        if listing.stored(record):
            record.cells.pop(HEADING, None)
        else:
            record.cells[HEADING] = likely.get(record.row, "")
            new.append(record)
    why = "the only one there is" if len(in_use) == 1 else "by its boundary"
    for code, count in Counter(likely[each.row] for each in new if each.row in likely).items():
        listing.sheet.note(f"No jurisdiction is given for {_rows(count)}: taken as {code}, {why}.")
    if not (unsettled := [record for record in new if record.row not in likely]):
        return
    if not in_use:
        raise NotUnderstood("There is no jurisdiction yet. Add or import one first.")
    text = (
        f"No jurisdiction is given for {_rows(len(unsettled))}, from row {unsettled[0].row},"
        " and no boundary says. Whose are they?"
    )
    answer = listing.job.ask(Question(HEADING, text, in_use))
    for record in unsettled:
        record.cells[HEADING] = answer


def _is_needed(listing: Listing) -> bool:
    column = listing.table.columns.get(HEADING)
    # In a file that has the column, a blank in a key is a slip that would change another row.
    return bool(column and column.required and not (column.is_key and HEADING in listing.found))


def _drop_postal_towns(listing: Listing) -> None:
    """A guessed column, such as `city`, counts only in the rows where it names a jurisdiction."""
    columns = listing.found.get(HEADING)
    is_meant = HEADING in listing.job.choices.columns or not listing.is_located
    if not columns or is_meant or "JURIS" in columns[0].name:
        return
    known, others = jurisdiction_names(), set()
    for cells in (record.cells for record in listing.sheet.records):
        if cells[HEADING] and normal_code(cells[HEADING]) not in known:
            others.add(cells.pop(HEADING)[:40])
    if others:
        names = ", ".join(sorted(others)[:10])
        listing.job.warn(f'In "{columns[0].heading}", these are no jurisdiction here: {names}.')


def _unsaid(listing: Listing) -> list[SheetRow]:
    return [record for record in listing.sheet.records if not record.cells.get(HEADING)]


def _rows(count: int) -> str:
    return f"{count} row{'s' * (count != 1)}"
