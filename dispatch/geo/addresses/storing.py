"""Loading address points and intersections in bulk."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from django.db import connection, transaction

from dispatch.geo.addresses.names import capitals, street_name, words_of
from dispatch.geo.addresses.parsing import house, without_unit
from dispatch.geo.models import Intersection, Street
from dispatch.rules.errors import NotUnderstood

_ADDRESS = "street, number, suffix, unit, city"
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
def house_number(text: str) -> tuple[int, str]:
    typed = house(re.sub(r"(?<=\d) (?=[A-Za-z]$)", "", text))
    if not typed or typed.is_block or typed.words:
        raise NotUnderstood(f'"{text[:40]}" is not a house number.')
    return typed.number, typed.suffix


@transaction.atomic
def store_addresses(rows: Iterable[AddressRow]) -> Stored:
    """Add the points. Those given for an address replace its earlier ones; others are kept."""
    spelled: dict[str, str] = {}
    with connection.cursor() as cursor:
        cursor.execute("LOCK geo_address IN SHARE ROW EXCLUSIVE MODE")  # readers carry on
        cursor.execute(f"CREATE TEMP TABLE incoming AS SELECT {_POINT} FROM geo_address LIMIT 0")
        with cursor.copy("COPY incoming FROM STDIN") as copy:
            for given in rows:
                row = AddressRow(*given)
                if row.street not in spelled:
                    spelled[row.street] = str(street_name(row.street))
                number, suffix = house_number(str(row.number))
                address = spelled[row.street], number, suffix, _unit(row.unit), _city(row.city)
                copy.write_row((*address, round(row.latitude, 6), round(row.longitude, 6)))
        cursor.execute("ANALYZE incoming")
        cursor.execute(
            f"DELETE FROM geo_address old WHERE ({_ADDRESS}) IN (SELECT {_ADDRESS} FROM incoming) "
            f"AND NOT EXISTS (SELECT FROM incoming new WHERE {_same_point()})"
        )
        removed = cursor.rowcount
        cursor.execute(
            f"INSERT INTO geo_address ({_POINT}) SELECT DISTINCT {_POINT} FROM incoming new "
            f"WHERE NOT EXISTS (SELECT FROM geo_address old WHERE {_same_point()})"
        )
        added = cursor.rowcount
        cursor.execute(f"SELECT count(*) FROM (SELECT DISTINCT {_POINT} FROM incoming) points")
        (given_count,) = cursor.fetchone()
        add_streets(spelled.values())
        cursor.execute("DROP TABLE incoming; ANALYZE geo_address, geo_street")
    return Stored(added, removed, given_count - added)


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
def _unit(text: str) -> str:
    rest, unit = without_unit(text)
    return capitals(text).replace(" ", "-") if rest else unit


@lru_cache(maxsize=4096)
def _city(text: str) -> str:
    return " ".join(words_of(text))
