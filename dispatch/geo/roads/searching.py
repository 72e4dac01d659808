"""One search of the network, from a spot on a road to many others."""

import threading
from collections.abc import Mapping

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from dispatch.geo.roads.network import Floats, Indexes, Network
from dispatch.geo.roads.snapping import Spots

# By segment: the stretch of it, as fractions, that can be driven into but not through.
Cuts = Mapping[int, tuple[float, float]]


class Graph:
    """With `reverse`, every road is turned round: a search then gives times to its start."""

    def __init__(self, network: Network, *, reverse: bool) -> None:
        self._tail, self._head = network.tail, network.head
        self._ahead, self._back = network.ahead, network.back
        if reverse:
            self._ahead, self._back = self._back, self._ahead
        # One spare node, with two edges, stands for the spot where a search starts.
        self._start = len(network.nodes)
        sources = np.concatenate([self._tail, self._head, [self._start] * 2])
        order = np.argsort(sources, kind="stable")
        targets = np.concatenate([self._head, self._tail, [0, 0]])[order].astype(np.int32)
        seconds = np.concatenate([self._ahead, self._back, [0, 0]])[order]
        rows = np.append(0, np.bincount(sources).cumsum()).astype(np.int32)
        # Given as rows, parallel roads stay apart; given as pairs, their times would be added.
        self._matrix = csr_array((seconds, targets, rows), shape=(self._start + 1,) * 2)
        self._slot = np.empty(len(order), np.int32)
        self._slot[order] = np.arange(len(order))
        self._lock = threading.Lock()

    def seconds(self, start: Spots, ends: Spots, cuts: Cuts, limit: float) -> Floats:
        """Time on the road from one spot to each end; infinite past `limit`, or with no route."""
        at_node = self._search(start, cuts, limit)
        segment = ends.segment
        from_tail = self._drive(segment, np.zeros(len(segment)), ends.along, cuts)
        from_head = self._drive(segment, np.ones(len(segment)), ends.along, cuts)
        direct = self._drive(segment, start.along.repeat(len(segment)), ends.along, cuts)
        routes = (
            at_node[self._tail[segment]] + from_tail,
            at_node[self._head[segment]] + from_head,
            np.where(segment == start.segment, direct, np.inf),
        )
        best = np.min(routes, axis=0)
        return np.where(best <= limit, best, np.inf)

    def _search(self, start: Spots, cuts: Cuts, limit: float) -> Floats:
        segment = start.segment[0]
        exits = self._drive(start.segment.repeat(2), start.along.repeat(2), np.arange(2.0), cuts)
        closed = self._slot[[*cuts, *(cut + len(self._tail) for cut in cuts)]]
        weights = self._matrix.data
        with self._lock:  # Changing the few weights in place saves copying them all.
            self._matrix.indices[-2:] = self._tail[segment], self._head[segment]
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
