"""An address file as a stream of points in the region."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import chain, islice

from dispatch.exchange.addresses.fields import FIELDS, STREET_PARTS, holds_whole_addresses
from dispatch.exchange.addresses.points import has_ranges, is_range, listing
from dispatch.exchange.imports.job import Job, Question, Unsettled
from dispatch.exchange.problems import BadFile, Remark, Unreadable
from dispatch.exchange.sources.geometry import Geometries, Point
from dispatch.exchange.sources.mapping import Columns, Record, map_fields, records
from dispatch.exchange.sources.table import GEOMETRY, SAMPLE_ROWS, Source
from dispatch.geo.addresses import AddressRow
from dispatch.geo.addresses.names import words_of
from dispatch.geo.addresses.spellings import DIRECTIONS, KINDS
from dispatch.region import extent
from dispatch.region.models import Station
from dispatch.rules.errors import NotUnderstood

MOST_ROWS = 5_000_000
MOST_NAMED = 100
# A file with no good row among so many is wrong as a whole.
HOPELESS_AFTER = 5000
# After so many rows, the length of the file is estimated from how much of it they took.
ESTIMATE_AFTER = 20_000
ANTARCTICA = -60
AXIS_ORDERS = {"lat-lon": "as the file says", "lon-lat": "the other way round"}


class Reader:
    """Bad rows are skipped and named: every city's file has some, and the rest are needed."""

    def __init__(self, job: Job, source: Source) -> None:
        self.job, self.source = job, source
        self.faults: list[Remark] = []
        self.skipped = 0
        self.digest = hashlib.sha256()
        self._stations = list(
            Station.objects.filter(retired=False).values_list("latitude", "longitude")
        )
        self._misplaced = lru_cache(maxsize=65536)(self._why_misplaced)

        found = map_fields(job, FIELDS, source)
        _require_enough(found, {*found, *job.choices.values})
        _warn_of_street_parts(job, source, found)
        rest = records(job, source, found)
        top = list(islice(rest, SAMPLE_ROWS))
        self._records = chain(top, rest)
        written = (each.cells.get("number") or each.cells.get("address", "") for each in top)
        self._ranges = has_ranges([text.partition(" ")[0] for text in written])
        try:
            self._geometries = Geometries(job, source, found)
            self._swapped = self._is_swapped(top)
        except Unsettled as doubt:
            if job.asks:
                raise
            lead = "The coordinates look projected. " * (doubt.question.name == "crs")
            raise Unreadable(
                lead + str(doubt).replace(" Nothing was imported.", ""), top[0].row
            ) from None

    def rows(self) -> Iterator[AddressRow]:
        any_good = False
        for count, record in enumerate(self._records, 1):
            if count > MOST_ROWS or (count == ESTIMATE_AFTER and self._is_far_too_long(count)):
                raise Unreadable(f"It has more than the limit of {MOST_ROWS:,} rows. Split it.")
            try:
                yield from self._points(record)
                any_good = True
            except NotUnderstood as fault:
                self.skipped += 1
                if self.skipped <= MOST_NAMED:
                    self.faults.append(Remark(self.job.name, str(fault), record.row))
                if self.skipped >= HOPELESS_AFTER and not any_good:
                    break
        if not any_good:
            raise BadFile(self.faults[:10])

    def _is_far_too_long(self, count: int) -> bool:
        """A workbook's position says nothing, so one that has barely begun is not judged."""
        done = self.source.position()
        return done >= count and count * self.source.size / done > 1.2 * MOST_ROWS

    def _points(self, record: Record) -> list[AddressRow]:
        if record.fault:
            raise NotUnderstood(f"The row has more cells than the header. {record.fault}")
        numbers, street, unit, city = listing(record.cells, ranges=self._ranges)
        north, east = self._geometries.point(record.cells)[:: -1 if self._swapped else 1]
        if north == 0 or east == 0:
            raise NotUnderstood("A coordinate is 0, which stands for no location.")
        if why := self._misplaced((round(north, 2), round(east, 2))):
            raise NotUnderstood(f"{north:.6f}, {east:.6f}: {why}")
        if numbers[1:] and is_range(record.cells.get("number", "")):
            self.job.warn("A number such as 410-414 is taken as the two ends of one building.")
        rows = [AddressRow(number, street, north, east, unit, city) for number in numbers]
        self.digest.update(repr((numbers, street, unit, city, north, east)).encode())
        self.job.draw(f"{numbers[0]} {street}", {"type": "Point", "coordinates": [east, north]})
        return rows

    def _why_misplaced(self, point: Point) -> str:
        if not self._stations:
            return "" if ANTARCTICA < point[0] <= 90 else extent.SWAPPED
        if abs(point[0]) <= 90 and extent.in_region(point, self._stations):
            return ""
        far = f"This is over {extent.REGION_MILES} miles from every station."
        return extent.slip(point, self._stations) or far

    def _is_swapped(self, top: list[Record]) -> bool:
        points = []
        for record in top:
            with suppress(NotUnderstood):
                north, east = self._geometries.point(record.cells)
                points.append((round(north, 2), round(east, 2)))
        swapped = [p for p in points if self._misplaced(p) and not self._misplaced((p[1], p[0]))]
        if not self.job.answer("axis_order") and 2 * len(swapped) <= len(points):
            return False
        text = f"{extent.SWAPPED} Which way round are they?"
        return self.job.ask(Question("axis_order", text, AXIS_ORDERS)) == "lon-lat"


def _require_enough(found: Columns, mapped: set[str]) -> None:
    wanted = [] if GEOMETRY in mapped else ["latitude", "longitude"]
    if "address" not in mapped and not any(map(holds_whole_addresses, found.get("street", ()))):
        wanted = ["number", "street", *wanted]
    if missing := [name for name in wanted if name not in mapped]:
        whole = " A column of whole addresses is --map address=COLUMN." * ("street" in missing)
        raise Unreadable(
            f"No column was found for: {', '.join(missing)}."
            f" Name one with --map {missing[0]}=COLUMN.{whole}"
        )


def _warn_of_street_parts(job: Job, source: Source, found: Columns) -> None:
    """Whatever its heading, a column of N, S, E and W or of ST and AVE is part of the street."""
    read = [
        cell
        for part in (*STREET_PARTS, "address")
        for c in found.get(part, ())
        for cell in c.sample
    ]
    said = {(DIRECTIONS | KINDS).get(word) for cell in read for word in words_of(cell)}
    for column in source.columns:
        if column.heading not in job.findings.unused:
            continue
        cells = ["".join(words_of(cell[:20])) for cell in column.sample]
        for what, known in (("direction", DIRECTIONS), ("street type", KINDS)):
            meant = {known.get(cell) for cell in cells}
            warned = any(f'"{column.heading[:40]}"' in text for text in job.findings.warnings)
            if None not in meant and meant - said and not warned:
                job.warn(
                    f'The column "{column.heading[:40]}" is not read, and looks like the {what}'
                    f' ("{column.sample[0][:40]}").'
                )
