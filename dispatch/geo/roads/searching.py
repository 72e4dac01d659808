"""One search of the network, from a spot on a road to many others."""

import threading
from collections.abc import Mapping

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from dispatch.geo.roads.network import Floats, Indexes, Network
from dispatch.geo.roads.snapping import Spots
from dispatch.geo.roads.turning import copies

# By segment: the stretch of it, as fractions, that can be driven into but not through.
Cuts = Mapping[int, tuple[float, float]]
# A spot this close to a node is in the junction, and no turn is needed to reach or leave it.
IN_JUNCTION_SECONDS = 0.5


class Graph:
    """With `reverse`, every road is turned round: a search then gives times to its start."""

    def __init__(self, network: Network, *, reverse: bool) -> None:
        self._tail, self._head = network.tail, network.head
        self._ahead, self._back = network.ahead, network.back
        if reverse:
            self._ahead, self._back = self._back, self._ahead
        count, size = len(self._tail), len(network.nodes)
        source, target = np.append(self._tail, self._head), np.append(self._head, self._tail)
        time, bans = np.append(self._ahead, self._back), network.bans
        if reverse:
            bans = [tuple((arc + count) % (2 * count) for arc in ban[::-1]) for ban in bans]
        self._copies = turns = copies(size, source, target, time, bans)
        # One spare node, with two edges, stands for the spot where a search starts.
        self._size, self._start = size, size + len(turns.node)
        sources = np.concatenate([source, turns.source, [self._start] * 2])
        order = np.argsort(sources, kind="stable")
        targets = np.concatenate([turns.arrival, turns.target, [0, 0]])[order].astype(np.int32)
        seconds = np.concatenate([time, time[turns.arc] + turns.delay, [0, 0]])[order]
        rows = np.append(0, np.bincount(sources).cumsum()).astype(np.int32)
        # Given as rows, parallel roads stay apart; given as pairs, their times would be added.
        self._matrix = csr_array((seconds, targets, rows), shape=(self._start + 1,) * 2)
        self._slot = np.empty(len(order), np.int32)
        self._slot[order] = np.arange(len(order))
        self._lock = threading.Lock()

    def seconds(self, start: Spots, ends: Spots, cuts: Cuts, limit: float) -> Floats:
        """Time on the road from one spot to each end; infinite past `limit`, or with no route."""
        reached = self._search(start, cuts, limit)
        segment = ends.segment
        from_tail = self._drive(segment, np.zeros(len(segment)), ends.along, cuts)
        from_head = self._drive(segment, np.ones(len(segment)), ends.along, cuts)
        direct = self._drive(segment, start.along.repeat(len(segment)), ends.along, cuts)
        arcs = np.append(segment, segment + len(self._tail))
        by_nodes = self._entering(reached, arcs, np.append(from_tail, from_head))
        routes = *by_nodes.reshape(2, -1), np.where(segment == start.segment, direct, np.inf)
        best = np.min(routes, axis=0)
        return np.where(best <= limit, best, np.inf)

    def _entering(self, reached: Floats, arcs: Indexes, onward: Floats) -> Floats:
        """The time to a spot that is `onward` seconds into each arc."""
        turns, count = self._copies, len(self._tail)
        node = np.where(arcs < count, self._tail[arcs % count], self._head[arcs % count])
        if not len(turns.node):
            return reached[node] + onward
        wanted = np.isin(turns.arc, arcs, kind="table")
        by_turn = np.full(2 * count, np.inf)
        np.minimum.at(
            by_turn, turns.arc[wanted], reached[turns.source[wanted]] + turns.delay[wanted]
        )
        by_any = reached[: self._size].copy()
        np.minimum.at(by_any, turns.node, reached[self._size : self._start])
        at_junction = onward <= IN_JUNCTION_SECONDS
        return (
            np.where(at_junction, by_any[node], np.minimum(reached[node], by_turn[arcs])) + onward
        )

    def _search(self, start: Spots, cuts: Cuts, limit: float) -> Floats:
        segment, count, turns = start.segment[0], len(self._tail), self._copies
        exits = self._drive(start.segment.repeat(2), start.along.repeat(2), np.arange(2.0), cuts)
        nodes = self._tail[segment], self._head[segment]
        onto = np.where(
            exits <= IN_JUNCTION_SECONDS, nodes, turns.arrival[[segment + count, segment]]
        )
        arcs = np.array([*cuts, *(cut + count for cut in cuts)], int)
        closed = self._slot[np.append(arcs, 2 * count + np.flatnonzero(np.isin(turns.arc, arcs)))]
        weights = self._matrix.data
        with self._lock:  # Changing the few weights in place saves copying them all.
            self._matrix.indices[-2:] = onto
            weights[-2:] = exits
            usual, weights[closed] = weights[closed], np.inf
            try:
                return np.asarray(dijkstra(self._matrix, indices=self._start, limit=limit))
            finally:
                weights[closed] = usual

    def _drive(self, segment: Indexes, start: Floats, end: Floats, cuts: Cuts) -> Floats:
        """Seconds between two fractions of each segment."""
        share = np.abs(end - start)
        whole = np.where(end > start, self._ahead[segment], self._back[segment])
        seconds: Floats = np.where(share < 1e-9, 0, whole) * share
        low, high = np.minimum(start, end), np.maximum(start, end)
        for cut, (before, after) in cuts.items():
            seconds[(segment == cut) & (low <= before) & (high >= after)] = np.inf
        return seconds
