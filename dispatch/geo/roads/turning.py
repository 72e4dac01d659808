"""Makes a search remember how it came to a junction, so that it takes no banned turn.

Near a restriction, a node is copied once for each arc into it, and once for each longer run that
begins a ban. A copy has only the exits that are allowed after it. Elsewhere nodes stay as they are,
which keeps the search nearly as small as it was.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from dispatch.geo.roads.network import Flags, Floats, Indexes, Run

# Without copies around it too, a route would dodge a ban by turning back just past the junction.
COPIED_SECONDS, FEWEST_COPIED = 15.0, 5000
TURN_BACK_SECONDS = 20.0  # at a dead end


class Copies(NamedTuple):
    """The copies are numbered on from the last node."""

    arrival: Indexes  # for each arc: the node or copy that it leads to, if nothing came before it
    node: Indexes  # for each copy
    # For each exit from a copy.
    source: Indexes
    target: Indexes
    arc: Indexes
    delay: Floats


def copies(
    size: int, source: Indexes, target: Indexes, time: Floats, bans: Sequence[Run]
) -> Copies:
    """For `size` nodes, and arcs whose second half is the first half turned round."""
    half, drivable = len(source) // 2, np.isfinite(time)
    if not bans:
        none = np.zeros(0, np.int32)
        return Copies(target, none, none, none, none, np.zeros(0))
    junctions = np.unique(target[[arc for ban in bans for arc in ban[:-1]]])
    near = _near(junctions, size, source, target, time)
    into = np.flatnonzero(drivable & near[target])
    arrival = target.copy()
    arrival[into] = size + np.arange(len(into))

    begun = sorted({ban[:end] for ban in bans for end in range(2, len(ban))})
    states: dict[Run, int] = {ban[:1]: int(arrival[ban[0]]) for ban in bans}
    states |= {run: size + len(into) + place for place, run in enumerate(begun)}
    last = np.append(into, [run[-1] for run in begun]).astype(int)
    node = target[last]

    out = np.flatnonzero(drivable & near[source])
    exits = csr_array((np.ones(len(out)), (source[out], out)), shape=(size, len(source)))[node]
    copy, arc = np.repeat(np.arange(len(last)), np.diff(exits.indptr)), exits.indices
    two_way = np.bincount(source[drivable & np.roll(drivable, half)], minlength=size)
    turns_back = np.abs(arc - last[copy]) == half
    allowed, onto = ~turns_back | (two_way[node[copy]] <= 1), arrival[arc]

    banned = set(bans)
    for run, state in states.items():
        for edge in range(*exits.indptr[state - size : state - size + 2]):
            endings = [(*run[start:], int(arc[edge])) for start in range(len(run))]
            allowed[edge] &= banned.isdisjoint(endings)
            onto[edge] = next((states[each] for each in endings if each in states), onto[edge])
    edges = size + copy, onto, arc, turns_back * TURN_BACK_SECONDS
    return Copies(arrival, node, *(column[allowed] for column in edges))


def _near(junctions: Indexes, size: int, source: Indexes, target: Indexes, time: Floats) -> Flags:
    """Whichever way the roads run, so that a search from either end of a route agrees."""
    half = len(source) // 2
    either = np.minimum(time[:half], time[half:]) + 1e-6  # A matrix drops a zero.
    roads = csr_array((either, (source[:half], target[:half])), shape=(size, size))
    away = dijkstra(roads, directed=False, indices=junctions, min_only=True)
    rank = min(FEWEST_COPIED, size - 1)
    return np.asarray(away <= max(COPIED_SECONDS, np.partition(away, rank)[rank]))
