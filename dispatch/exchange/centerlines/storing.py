"""Writing centerlines in bulk, with the streets and intersections that follow from them."""

from collections.abc import Callable, Collection, Iterable

from django.db import connection

from dispatch.geo.addresses.storing import add_streets
from dispatch.geo.models import Centerline, Intersection
from dispatch.geo.segments import Segment, corners

_COLUMNS = ", ".join(Segment._fields)


def stored() -> dict[int, Segment]:
    rows = Centerline.objects.order_by("id").values_list("id", *Segment._fields)
    return {key: Segment(*row) for key, *row in rows.iterator()}


def new_keys(count: int) -> list[int]:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT nextval(pg_get_serial_sequence('geo_centerline', 'id'))"
            " FROM generate_series(1, %s)",
            [count],
        )
        return [key for (key,) in cursor.fetchall()]


def exchange(removed: Collection[int], added: dict[int, Segment]) -> None:
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM geo_centerline WHERE id = ANY(%s)", [list(removed)])
        with cursor.copy(f"COPY geo_centerline (id, {_COLUMNS}) FROM STDIN") as copy:
            for key, segment in added.items():
                copy.write_row((key, *segment))
    add_streets({segment.street for segment in added.values()} - {""})


def redo_intersections(segments: Iterable[Segment], progress: Callable[[int, int], None]) -> int:
    """Returns how many pairs of streets meet."""
    points = corners(list(segments), progress)
    Intersection.objects.filter(of_centerlines=True).delete()
    with connection.cursor() as cursor:
        columns = 'street, "cross", latitude, longitude, of_centerlines'
        with cursor.copy(f"COPY geo_intersection ({columns}) FROM STDIN") as copy:
            for point in points:
                copy.write_row((*point, True))
        cursor.execute("ANALYZE geo_centerline, geo_intersection, geo_street")
    return len({point[:2] for point in points}) // 2
