"""From a file's rows to segments."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import accumulate, pairwise
from typing import TypeVar

import shapely
from shapely.geometry.base import BaseGeometry

from dispatch.exchange.centerlines import values
from dispatch.exchange.centerlines.fields import FIELDS, NAME_PARTS
from dispatch.exchange.centerlines.values import Travel
from dispatch.exchange.imports.job import Job, Question
from dispatch.exchange.problems import BadFile, Remark, Unreadable
from dispatch.exchange.sources.geometry import Geometries
from dispatch.exchange.sources.mapping import Record, map_fields, records
from dispatch.exchange.sources.table import Source
from dispatch.geo.addresses.names import DIRECTIONS, KINDS, street_name, words_of
from dispatch.geo.segments import Segment
from dispatch.region.extent import in_region, slip
from dispatch.region.models import Station
from dispatch.rules.errors import NotUnderstood

MOST_SEGMENTS = 500_000
LONGEST_NAME = 200
MOST_NAMED = 100
MOST_DOUBTS = 10
# A file with no good row among so many is wrong as a whole.
HOPELESS_AFTER = 5000
RANGE_FIELDS = ("left_from", "left_to", "right_from", "right_to")

T = TypeVar("T")
Cells = dict[str, str]


class Reader:
    """Bad rows are skipped and named: every county's file has some, and the rest are needed."""

    def __init__(self, job: Job, source: Source, *, for_addresses: bool = True) -> None:
        self.job, self.source = job, source
        self.found = map_fields(job, FIELDS, source)
        if for_addresses:
            self._check_mapping({*self.found, *job.choices.values})
        self.geometries = Geometries(job, source, self.found)
        self.stations = list(
            Station.objects.filter(retired=False).values_list("latitude", "longitude")
        )
        headings = "".join(column.heading for column in self.found.get("speed", ())).upper()
        self.in_kilometers = "KM" in headings or "KPH" in headings
        self.faults: list[Remark] = []
        self.skipped = 0
        self.doubts: Counter[str] = Counter()

    def segments(self) -> list[Segment]:
        read: list[Segment] = []
        for record in records(self.job, self.source, self.found):
            try:
                read += self._segments(record)
            except NotUnderstood as fault:
                self.skipped += 1
                if self.skipped <= MOST_NAMED:
                    self.faults.append(Remark(self.job.name, str(fault), record.row))
            if len(read) > MOST_SEGMENTS:
                raise Unreadable(f"A file may hold {MOST_SEGMENTS:,} segments. Split it.")
            if self.skipped >= HOPELESS_AFTER and not read:
                break
        if not read:
            raise BadFile(self.faults[:10] or [Remark(self.job.name, "The file holds no roads.")])
        meanings = self._meanings({segment.travel for segment in read})
        for at, segment in enumerate(read):
            way = self._or(Travel.BOTH_WAYS.value, values.travel, segment.travel, meanings)
            read[at] = segment._replace(travel=way)
        for doubt, count in self.doubts.most_common(MOST_DOUBTS):
            self.job.warn(f"{doubt} ({count:,} segment{'s' * (count != 1)})")
        return read

    def _check_mapping(self, given: set[str]) -> None:
        if not given & {"street", "full_name"}:
            raise Unreadable("No column was found for: street. Name one with --map street=COLUMN.")
        for start, end in (RANGE_FIELDS[:2], RANGE_FIELDS[2:]):
            if len(lacking := {start, end} - given) == 1:
                name = lacking.pop()
                raise Unreadable(
                    f"No column was found for: {name}. Name one with --map {name}=COLUMN."
                )
        if any(c.name.startswith("ADNUMPRE") and c.sample for c in self.source.columns):
            self.job.warn(
                "Prefixes of house numbers, such as the N of N123, are not read. An address that"
                " is typed with one needs an address point."
            )
        sides = [side for side in ("left", "right") if f"{side}_from" not in given]
        if sides:
            self.job.warn(
                f"No house number ranges were found for the {' or '.join(sides)} side, so no"
                f" address is placed there. If the file has them, map {sides[0]}_from and the rest."
            )

    def _segments(self, record: Record) -> Iterator[Segment]:
        """Their `travel` is still the file's word."""
        if record.fault:
            raise NotUnderstood(record.fault)
        cells = dict.fromkeys((field.name for field in FIELDS), "") | record.cells
        if values.is_no_road(cells["road_class"]):
            return
        parts = _lines(self.geometries.shape(record.cells))
        self._require_in_region(parts[0][0][1], parts[0][0][0])
        street = _name(cells, self.job)
        shares = _shares(parts)
        left, right = (self._ranges(cells, side, shares) for side in ("left", "right"))
        if not street and any(parity for *_, parity in (*left, *right)):
            self.doubts["House numbers on a road with no name cannot be looked up."] += 1
        start, end = (
            self._or(0, values.level, cells[name] or cells["level"])
            for name in ("from_level", "to_level")
        )
        between = max(start, end, key=abs)
        speed = self._or(None, values.mph, cells["speed"], self.in_kilometers)
        kind = self._or("", values.road_class, cells["road_class"])
        kind = kind or values.class_by_code(cells["speed"], street)
        for at, points in enumerate(parts):
            self.job.draw(street, {"type": "LineString", "coordinates": points})
            yield Segment(
                street,
                cells["id"][:254],
                [north for _, north in points],
                [east for east, _ in points],
                *left[at],
                _town(cells, "left"),
                *right[at],
                _town(cells, "right"),
                values.travel_word(cells["one_way"]),
                speed,
                kind,
                start if at == 0 else between,
                end if at == len(parts) - 1 else between,
            )

    def _ranges(self, cells: Cells, side: str, shares: list[float]) -> list[tuple[int, int, str]]:
        """The side's numbers, dealt out among a line's parts by their lengths."""
        told = (cells[f"{side}_{name}"] for name in ("from", "to", "parity"))
        try:
            start, end, parity = values.house_range(*told)
        except NotUnderstood as fault:
            self.doubts[f"{fault} That side is left without numbers."] += 1
            start, end, parity = 0, 0, ""
        step = 1 if end >= start else -1
        cuts = [start + step * round(share * (abs(end - start) + 1)) for share in shares]
        return [(a, b - step, parity) if a != b else (0, 0, "") for a, b in pairwise(cuts)]

    def _require_in_region(self, latitude: float, longitude: float) -> None:
        point = latitude, longitude
        if self.stations and not in_region(point, self.stations):
            far = f"{latitude}, {longitude} is far from the region's stations."
            raise NotUnderstood(f"{far} {slip(point, self.stations)}".strip())

    def _meanings(self, words: set[str]) -> dict[str, str]:
        """N, F and T each mean different things in different files."""
        meanings = {"N": Travel.BOTH_WAYS.value}
        if "N" in words and words & {"FT", "TF"} and "Y" not in words and words & {"", "B"}:
            text = 'In the one-way column, does "N" mean two-way, or closed to traffic?'
            options = {"two-way": "two-way", "closed": "closed to traffic"}
            answer = self.job.ask(Question("one_way_n", text, options, usual="two-way"))
            meanings["N"] = Travel.CLOSED.value if answer == "closed" else meanings["N"]
        if words & {"T", "F"} and "B" in words:  # from, to and both
            meanings["T"] = Travel.BACKWARD.value
        elif words & {"T", "F"}:
            text = 'In the one-way column, what do "T" and "F" mean?'
            options = {"true-false": "true and false", "to-from": "against and along the line"}
            if self.job.ask(Question("one_way_t", text, options)) == "to-from":
                meanings["T"] = Travel.BACKWARD.value
            else:
                meanings["F"] = Travel.BOTH_WAYS.value
        return meanings

    def _or(self, otherwise: T, read: Callable[..., T], *cells: object) -> T:
        """A cell that only affects routing is not worth the loss of the street."""
        try:
            return read(*cells)
        except NotUnderstood as doubt:
            self.doubts[str(doubt)] += 1
            return otherwise


def _name(cells: Cells, job: Job) -> str:
    """A whole name wins, unless it was only guessed and the parts were chosen."""
    chosen = {*job.choices.columns, *job.choices.values}
    prefer_parts = "full_name" not in chosen and any(part.name in chosen for part in NAME_PARTS)
    parts = _joined(cells)
    name = (parts or cells["full_name"]) if prefer_parts else (cells["full_name"] or parts)
    if len(name) > LONGEST_NAME:
        raise NotUnderstood(f"A street's name has at most {LONGEST_NAME} characters.")
    return str(street_name(name)) if words_of(name) else ""


def _joined(cells: Cells) -> str:
    """Some files repeat in the name a direction or a type that also has a column."""
    if not (own := words_of(cells["street"])):
        return ""
    repeated = set()
    if own[1:] and own[0] == cells["direction"].upper() == DIRECTIONS.get(own[0]):
        repeated.add("direction")
    if own[1:] and own[-1] == cells["street_type"].upper() and own[-1] in KINDS:
        repeated.add("street_type")
    return " ".join(cells[part.name] for part in NAME_PARTS if part.name not in repeated)


def _town(cells: Cells, side: str) -> str:
    names = (cells[f"{side}_city"], cells["city"], cells[f"{side}_postal_city"])
    return next(filter(None, map(values.town, names)), "")


def _lines(shape: BaseGeometry) -> list[list[list[float]]]:
    """Its unbroken parts, each as it was drawn."""
    if shape.geom_type not in ("LineString", "MultiLineString"):
        raise NotUnderstood(f"Its geometry is a {shape.geom_type}, and a centerline is a line.")
    lines: list[list[list[float]]] = []
    for part in shapely.get_parts(shape):
        drawn = shapely.get_coordinates(part).round(6).tolist()
        points = drawn[:1] + [b for a, b in pairwise(drawn) if a != b]
        if not points[1:]:
            continue
        if lines and lines[-1][-1] == points[0]:
            lines[-1] += points[1:]
        elif lines and lines[-1][0] == points[-1]:
            lines[-1] = points + lines[-1][1:]
        else:
            lines.append(points)
    if not lines:
        raise NotUnderstood("Its line has no length.")
    return lines


def _shares(parts: list[list[list[float]]]) -> list[float]:
    """How far along the whole each part starts, and then 1."""
    if not parts[1:]:
        return [0, 1]
    ends = list(accumulate(shapely.LineString(part).length for part in parts))
    return [0, *(end / ends[-1] for end in ends)]
