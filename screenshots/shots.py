"""The pictures to take."""

from typing import NamedTuple


class Shot(NamedTuple):
    name: str
    role: str
    path: str  # {fire} is the number of that call in the scene
    width: int = 1440
    height: int = 900


SHOTS = [
    Shot("tro", "tro", "/incidents/{fire}/"),
    Shot("channel-1", "dispatcher", "/queue/"),
    Shot("terminal", "unit", "/terminal/", 1180, 820),
    Shot("map", "dispatcher", "/map/?incident={fire}"),
    Shot("matrix", "admin", "/admin/plans/plan/matrix/"),
]
