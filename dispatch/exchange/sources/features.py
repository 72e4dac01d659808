"""Any GIS layer's features as a table, whose last column is WKT in degrees."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import Any

from dispatch.exchange.imports.job import Job
from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sheets.grid import MAX_COLUMNS
from dispatch.exchange.sources import projections
from dispatch.exchange.sources.table import GEOMETRY, Row, Source, source_of

# Stands for a geometry that is there and makes no sense, which is not the same as none.
BROKEN = "(unreadable)"
_BATCH = 1000
_DECIMALS = 8  # a millimeter

Feature = tuple[list[str], Any]  # its cells, and a shapely geometry, (x, y), None or BROKEN


def layer_source(
    job: Job,
    headings: Sequence[str],
    features: Iterator[Feature],
    crs: str,
    size: int,
    position: Callable[[], int],
) -> Source:
    if len(headings) >= MAX_COLUMNS:
        raise Unreadable(f"The layer has more than the limit of {MAX_COLUMNS - 1} fields.")
    top = []
    for feature in features:  # as far as it takes to see some coordinates
        top.append(feature)
        if len(top) >= _BATCH and (feature[1] is not None or len(top) >= 50 * _BATCH):
            break
    if not top:
        raise Unreadable("The layer has no features.")
    transformer = _transformer(job, crs, _shapes(top))
    header = [f"{name} field" if name.lower() == GEOMETRY else name for name in headings]
    source = source_of(
        [*header, GEOMETRY], _rows(chain(top, features), transformer), size, position
    )
    source.is_layer = True
    return source


def cell(value: object) -> str:
    """A number is the same text whether its field is whole or not."""
    if isinstance(value, str):
        return value
    if value is None or value != value or isinstance(value, bytes):
        return ""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _shapes(features: list[Feature]) -> list[Any]:
    import shapely

    pairs = [shape for _, shape in features if isinstance(shape, tuple)]
    points = iter(shapely.points(pairs) if pairs else ())  # far quicker together than one by one
    shapes = (next(points) if isinstance(shape, tuple) else shape for _, shape in features)
    return [None if shape is BROKEN else shape for shape in shapes]


def _transformer(job: Job, crs: str, shapes: list[Any]) -> Any:
    """Files are often labeled wrongly, so the coordinates have a say."""
    import shapely

    corners = abs(shapely.bounds(shapes)[:, :2]).max(axis=1)
    corners = corners[(corners > 0) & (corners < 1e12)]  # the rest stand for "no place"
    are_projected = 2 * (corners > 360).sum() > len(corners)
    own = projections.declared(crs) if crs else None
    says_projected = bool(own and own.source_crs.is_projected)
    if are_projected and not says_projected:
        return projections.to_degrees(projections.ask_projection(job, f"{corners.max():.0f}"))
    if own and says_projected and len(corners) and not are_projected:
        job.warn(f"The layer claims {own.source_crs.name}, but holds degrees. It is read as such.")
        return None
    if given := job.answer("crs"):
        told = projections.to_degrees(given)
        if not own and told.source_crs.is_geographic:
            return told
        if not (own and own.source_crs.equals(told.source_crs, ignore_axis_order=True)):
            actual = own.source_crs.name if own else "degrees"
            job.warn(f"{given} is not used, because the layer is in {actual}.")
    return None if own and own.name == "noop" else own


def _rows(features: Iterator[Feature], transformer: Any) -> Iterator[Row]:
    import shapely

    number = 0
    while batch := list(islice(features, _BATCH)):
        shapes = shapely.force_2d(_shapes(batch))
        # Esri writes the lowest number there is for a point that has no place.
        shapes[shapely.is_empty(shapes) | (shapely.bounds(shapes)[:, 0] < -1e38)] = None
        if transformer:
            shapes = shapely.transform(shapes, partial(_moved, transformer), interleaved=False)
        texts = shapely.to_wkt(shapes, rounding_precision=_DECIMALS if transformer else -1)
        for (cells, shape), text in zip(batch, texts, strict=True):
            number += 1
            yield number, [*cells, BROKEN if shape is BROKEN else text or ""]


def _moved(transformer: Any, x: Any, y: Any) -> Any:
    """What the projection cannot place keeps its numbers, and is later refused as not degrees."""
    import numpy

    moved = numpy.array(transformer.transform(x.tolist(), y.tolist()))
    return tuple(numpy.where(numpy.isfinite(moved), moved, [x, y]))
