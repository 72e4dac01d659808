"""Loading address points and intersections in bulk."""

import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

from django.db import connection, transaction
from django.db.models import Exists, OuterRef

from dispatch.geo.addresses.names import capitals, street_name, words_of
from dispatch.geo.addresses.parsing import House, house, without_unit
from dispatch.geo.models import Address, Centerline, Intersection, Street
from dispatch.rules.errors import NotUnderstood

ROWS_AT_ONCE = 10_000
_ADDRESS = "street, prefix, number, suffix, unit, city"
_POINT = f"{_ADDRESS}, latitude, longitude"


class AddressRow(NamedTuple):
    number: int | str
    street: str
    latitude: float
    longitude: float
    unit: str = ""
    city: str = ""


class Stored(NamedTuple):
    added: int
    removed: int
    unchanged: int


@lru_cache(maxsize=65536)
def whole_number(text: str) -> House:
    """With what comes before and after it: N123, 112-10, 12 1/2 or 12B."""
    typed = house(re.sub(r"(?<=\d) (?=[A-Za-z]$)|(?<=^[NSEWnsew]) ", "", text))
    if not typed or typed.is_block or typed.words:
        raise NotUnderstood(f'"{text[:40]}" is not a house number.')
    return typed


def house_number(text: str) -> tuple[int, str]:
    typed = whole_number(text)
    return typed.number, typed.suffix


@transaction.atomic
def store_addresses(
    rows: Iterable[AddressRow],
    batch: int = 0,
    keep: Callable[[bytes], None] = lambda replaced: None,
    builds_on: Callable[[list[int]], None] = lambda batches: None,
) -> Stored:
    """Add the points. Those given for an address replace its earlier ones; others are kept.

    `keep` gets the replaced points for `restore_addresses`, and `builds_on` the earlier batches
    that listed any of these addresses.
    """
    spelled: dict[str, str] = {}
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE TEMP TABLE incoming AS SELECT {_POINT} FROM geo_address LIMIT 0")
        # A piece at a time, since whoever gives the rows may need the connection.
        values = _values(rows, spelled)
        while piece := list(islice(values, ROWS_AT_ONCE)):
            with cursor.copy("COPY incoming FROM STDIN") as copy:
                for row in piece:
                    copy.write_row(row)
        cursor.execute("ANALYZE incoming")
        lock_addresses()
        listed = f"({_ADDRESS}) IN (SELECT {_ADDRESS} FROM incoming)"
        cursor.execute(f"SELECT DISTINCT batch FROM geo_address WHERE {listed}")
        builds_on([earlier for (earlier,) in cursor.fetchall()])
        moved = f"{listed} AND NOT EXISTS (SELECT FROM incoming new WHERE {_same_point()})"
        removed = remove_addresses(moved, keep)
        cursor.execute(
            f"INSERT INTO geo_address ({_POINT}, batch) SELECT DISTINCT {_POINT}, {batch:d}"
            " FROM incoming new"
            f" WHERE NOT EXISTS (SELECT FROM geo_address old WHERE {_same_point()})"
        )
        added = cursor.rowcount
        cursor.execute(f"SELECT count(*) FROM (SELECT DISTINCT {_POINT} FROM incoming) points")
        (given_count,) = cursor.fetchone()
        add_streets(spelled.values())
        cursor.execute("DROP TABLE incoming; ANALYZE geo_address, geo_street")
    return Stored(added, removed, given_count - added)


def lock_addresses() -> None:
    """One writer at a time, until the transaction ends. Readers carry on."""
    with connection.cursor() as cursor:
        cursor.execute("LOCK geo_address IN SHARE ROW EXCLUSIVE MODE")


def remove_addresses(condition: str, keep: Callable[[bytes], None], *values: object) -> int:
    """Delete the points, called `old`, that meet this SQL. `keep` gets them, compressed."""
    deleting = f"DELETE FROM geo_address old WHERE {condition} RETURNING {_POINT}, batch"
    pieces, count = [], 0
    with connection.cursor() as cursor, cursor.copy(f"COPY ({deleting}) TO STDOUT", values) as copy:
        lines = map(bytes, copy)
        while piece := list(islice(lines, ROWS_AT_ONCE)):
            pieces.append(zlib.compress(b"".join(piece)))
            count += len(piece)
    for each in pieces:
        keep(each)
    return count


def restore_addresses(pieces: Iterable[bytes]) -> None:
    """Put back what `remove_addresses` gave to be kept."""
    names: set[str] = set()
    with connection.cursor() as cursor:
        for piece in map(zlib.decompress, pieces):
            with cursor.copy(f"COPY geo_address ({_POINT}, batch) FROM STDIN") as copy:
                copy.write(piece)
            names.update(line.partition("\t")[0] for line in piece.decode().split("\n") if line)
    add_streets(names)


def forget_unused_streets() -> None:
    unused = Street.objects.all()
    for model in (Address, Intersection, Centerline):
        unused = unused.filter(~Exists(model.objects.filter(street=OuterRef("name"))))
    unused.delete()


def _values(rows: Iterable[AddressRow], spelled: dict[str, str]) -> Iterator[tuple[Any, ...]]:
    for given in rows:
        row = AddressRow(*given)
        if row.street not in spelled:
            spelled[row.street] = str(street_name(row.street))
        at = whole_number(str(row.number))
        address = spelled[row.street], at.prefix, at.number, at.suffix, unit_of(row.unit)
        yield (*address, _city(row.city), round(row.latitude, 6), round(row.longitude, 6))


@transaction.atomic
def replace_intersections(rows: Iterable[tuple[str, str, float, float]]) -> None:
    points = set()
    for first, second, latitude, longitude in rows:
        one, other = str(street_name(first)), str(street_name(second))
        if one and other and one != other:
            at = round(float(latitude), 6), round(float(longitude), 6)
            points |= {(one, other, *at), (other, one, *at)}
    Intersection.objects.filter(of_centerlines=False).delete()
    add_streets(point[0] for point in points)
    with connection.cursor() as cursor:
        columns = 'street, "cross", latitude, longitude'
        with cursor.copy(f"COPY geo_intersection ({columns}) FROM STDIN") as copy:
            for point in points:
                copy.write_row(point)
        cursor.execute("ANALYZE geo_intersection, geo_street")


def _same_point() -> str:
    return " AND ".join(f"old.{column} = new.{column}" for column in _POINT.split(", "))


def add_streets(names: Iterable[str]) -> None:
    parts = {name: street_name(name) for name in set(names)}
    streets = [
        Street(name=name, direction=p.direction, stem=p.stem, kind=p.kind, quadrant=p.quadrant)
        for name, p in parts.items()
    ]
    Street.objects.bulk_create(streets, batch_size=2000, ignore_conflicts=True)


@lru_cache(maxsize=4096)
def unit_of(text: str) -> str:
    rest, unit = without_unit(text)
    return capitals(text).replace(" ", "-") if rest else unit


@lru_cache(maxsize=4096)
def _city(text: str) -> str:
    return " ".join(words_of(text))
