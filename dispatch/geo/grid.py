"""Finds the few of many rectangles that may hold a point. Corners are (latitude, longitude)."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import product
from math import floor, isfinite

from dispatch.geo.shapes import Point

Box = tuple[Point, Point]  # south-west, north-east
CELL_DEGREES = 0.02  # about a mile
MOST_CELLS = 400


class Grid:
    """Boxes are known by their places in the order given. None stands for one without limits."""

    def __init__(self, boxes: Iterable[Box | None]) -> None:
        self._cells: dict[tuple[int, ...], list[int]] = defaultdict(list)
        self._wide: list[int] = []
        self._count = 0
        for place, box in enumerate(boxes):
            self._count += 1
            if cells := _cells(box):
                for cell in cells:
                    self._cells[cell].append(place)
            else:
                self._wide.append(place)

    def near(self, box: Box | None) -> list[int]:
        """In order, every box that meets this one, and some that only come close."""
        if not (cells := _cells(box)):
            return list(range(self._count))
        return sorted({*self._wide, *(n for cell in cells for n in self._cells.get(cell, ()))})


def _cells(box: Box | None) -> list[tuple[int, ...]]:
    """None at all for a box that is too large to be worth filing."""
    if box is None or not all(map(isfinite, (*box[0], *box[1]))):
        return []
    rows, columns = (
        range(floor(low / CELL_DEGREES), floor(high / CELL_DEGREES) + 1)
        for low, high in zip(*box, strict=True)
    )
    return list(product(rows, columns)) if len(rows) * len(columns) <= MOST_CELLS else []
