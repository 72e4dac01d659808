"""Where a file's calls were: its projection, its axis order, and whether that is the region."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache

from dispatch.exchange.calls import points
from dispatch.exchange.calls.outcome import CallsReport
from dispatch.exchange.imports.job import Job, Question
from dispatch.exchange.sources.mapping import Columns
from dispatch.exchange.sources.projections import to_degrees
from dispatch.exchange.sources.table import GEOMETRY, Row
from dispatch.geo.shapes import Point
from dispatch.region.extent import REGION_MILES, in_region, slip
from dispatch.region.roster import roster
from dispatch.rules.errors import NotUnderstood

ANTARCTIC = -60
AXIS_ORDERS = {"lat-lon": "the latitude comes first", "lon-lat": "the longitude comes first"}
MINUS_SIGNS = {"add": "the longitudes are west", "keep": "they are right as written"}
FAR_CALLS = {
    "apart": "another region's, kept apart from your towns and units",
    "skip": "to be left out",
    "ours": "your own, answered by your units",
}


class Locator:
    """It is shown every row, then settles its doubts for the whole file, and then gives points."""

    def __init__(self, job: Job, mapping: Columns, report: CallsReport, is_layer: bool) -> None:
        self._job, self._mapping, self._report = job, mapping, report
        self._stations = [post.point for post in roster().posts.values() if not post.retired]
        self._seen: Counter[Point] = Counter()  # rows, by the tenth of a degree
        self._is_near = cache(lambda point: in_region(point, self._stations))
        self._swapped = self._west = self._mostly_far = False
        self._far_calls = "ours"
        self._read: Callable[[Point], Point | None] = lambda pair: pair
        shapes = mapping.get("point", [])
        if is_layer and shapes and shapes[0].heading == GEOMETRY:
            return  # Its reader has made degrees of it.
        self._choose_reading()

    def _choose_reading(self) -> None:
        job, mapping = self._job, self._mapping
        north, east, both = (
            [cell for column in mapping.get(field, ()) for cell in column.sample]
            for field in ("latitude", "longitude", "point")
        )
        written = [*zip(north, east, strict=False)] or [*filter(None, map(points.pair_in, both))]
        pairs = []
        for each in written:
            with suppress(NotUnderstood):
                pairs.append(points.numbers(*each))
        pairs = [pair for pair in pairs if not points.is_nowhere(pair)]
        large = [pair for pair in pairs if max(map(abs, pair)) > 360]
        if 2 * len(large) <= len(pairs):
            return
        if not job.answer("crs") and all(map(points.is_in_millionths, large)):
            self._report.note("Coordinates are read as millionths of a degree.")
            self._read = lambda pair: (pair[0] / 1e6, pair[1] / 1e6)
            return
        text = (
            f"Coordinates such as {large[0][1]:.0f}, {large[0][0]:.0f} are not degrees. Which"
            ' projection is it? Give its code, such as EPSG:2223, or "none" to leave them out.'
        )
        if (crs := job.ask(Question("crs", text, usual="none"))).lower() == "none":
            self._read = lambda pair: None
        else:
            transform = to_degrees(crs).transform
            self._read = lambda pair: transform(pair[1], pair[0])[::-1]

    def see(self, cells: Sequence[str]) -> None:
        with suppress(NotUnderstood):
            if (pair := self._pair(cells)) and all(abs(each) <= 180 for each in pair):
                self._seen[_roughly(pair)] += 1

    def settle(self) -> None:
        if not self._seen:
            return
        job = self._job
        north, east = self._seen.most_common(1)[0][0]
        if job.answer("axis_order") or self._mostly(self._looks_swapped):
            text = f"Points such as {north}, {east} seem to have the longitude first."
            self._swapped = (
                job.ask(Question("axis_order", text, AXIS_ORDERS, "lon-lat")) == "lon-lat"
            )
        if self._swapped:
            self._report.note("Points are read with the longitude first.")
        if job.answer("minus_sign") or self._mostly(self._lacks_a_sign):
            text = f"The longitudes of points such as {north}, {east} seem to lack a minus sign."
            self._west = job.ask(Question("minus_sign", text, MINUS_SIGNS, "add")) == "add"
        far = Counter({p: n for p, n in self._seen.items() if self._is_far(self._mended(p))})
        self._mostly_far = 2 * far.total() > self._seen.total()
        far = Counter({p: n for p, n in far.items() if not self._fault(self._mended(p))})
        for pair in self._seen if job.asks and not job.answer("far_calls") and far else ():
            self._draw("Calls near here", self._mended(pair))  # The map helps with the answer.
        if far:
            north, east = self._mended(far.most_common(1)[0][0])
            text = (
                f"{far.total():,} of the {self._seen.total():,} rows with a point are over"
                f" {REGION_MILES} miles from every station of this region, most of them near"
                f" {north}, {east}. Whose calls are they?"
            )
            self._far_calls = job.ask(Question("far_calls", text, FAR_CALLS, "apart"))

    @property
    def is_elsewhere(self) -> bool:
        """The file as a whole is another region's."""
        return self._mostly_far and self._far_calls != "ours"

    def point(self, row: Row) -> Point | None:
        number, cells = row
        try:
            if not (pair := self._pair(cells)):
                return None
            point = self._mended(pair)
            if fault := self._fault(point):
                raise NotUnderstood(f'"{point[0]:.10g}, {point[1]:.10g}" {fault}')
        except NotUnderstood as cause:
            column = (self._mapping.get("latitude") or self._mapping["point"])[0]
            self._report.leave_blank(number, column.heading, str(cause))
            return None
        return point

    def whose(self, label: str, point: Point | None) -> str:
        """One of `FAR_CALLS`. A call with no point goes with most of its file."""
        if point:
            self._draw(label, point)
        is_far = self._is_far(point) if point else self._mostly_far
        return self._far_calls if is_far else "ours"

    def _draw(self, label: str, point: Point) -> None:
        self._job.draw(label, {"type": "Point", "coordinates": point[::-1]})

    def _pair(self, cells: Sequence[str]) -> Point | None:
        def text(field: str) -> str:
            return " ".join(cells[c.position] for c in self._mapping.get(field, ())).strip()

        written: tuple[str, str] | None = text("latitude"), text("longitude")
        if not (written and all(written)):
            written = points.pair_in(text("point"))
        if not written or points.is_nowhere(pair := points.numbers(*written)):
            return None
        return self._read(pair)

    def _mended(self, pair: Point) -> Point:
        north, east = pair[::-1] if self._swapped else pair
        return north, -abs(east) if self._west else east

    def _fault(self, point: Point) -> str:
        if not (abs(point[0]) <= 90 and abs(point[1]) <= 180):
            return "is not a place in degrees."
        if not self._mostly_far and self._is_far(point) and (hint := slip(point, self._stations)):
            return f"is far from the region. {hint}"
        return ""

    def _is_far(self, point: Point) -> bool:
        return bool(self._stations) and not self._is_near(_roughly(point))

    def _mostly(self, test: Callable[[Point], bool]) -> bool:
        return 2 * sum(n for pair, n in self._seen.items() if test(pair)) > self._seen.total()

    def _looks_swapped(self, pair: Point) -> bool:
        north, east = pair
        if abs(east) > 90 or self._is_near(pair):
            return False
        on_no_land = north > 90 or north < ANTARCTIC
        return on_no_land or self._is_near((east, north)) or self._is_near((east, -north))

    def _lacks_a_sign(self, pair: Point) -> bool:
        north, east = self._mended(pair)
        return east > 0 and self._is_far((north, east)) and self._is_near((north, -east))


def _roughly(point: Point) -> Point:
    return round(point[0], 1), round(point[1], 1)
