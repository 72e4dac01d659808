"""A region table from a list as its agency publishes it, made into the rows that a table takes."""

from dispatch.exchange.imports.job import Job
from dispatch.exchange.published import codes, jurisdictions, points, rows
from dispatch.exchange.published.listing import read_listing
from dispatch.exchange.sheets.reading import Sheet
from dispatch.exchange.tables.table import Table


def read_table(job: Job, table: Table) -> Sheet:
    """Raises `Unreadable`, or `Unsettled` for a question. Rows' errors are in the sheet."""
    listing = read_listing(job, table)
    sheet, listed = listing.sheet, bool(listing.sheet.records)
    rows.skip_other_facilities(listing)
    points.locate(listing)
    likely = jurisdictions.likely(listing)
    codes.make_codes(listing, likely)
    rows.tell_places_apart(listing)
    rows.make_usernames(listing)
    rows.read_unit_types(listing)
    rows.doubt_stations(listing)
    jurisdictions.settle(listing, likely)
    rows.bring_back(listing)
    points.show(listing)
    sheet.notes.sort(key=lambda note: note.row or 0)
    if listed and not (sheet.records or sheet.errors):
        sheet.error("Every row was skipped.")
        sheet.errors += sheet.notes
    return sheet
