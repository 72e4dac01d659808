"""From turn restrictions, which name ways, to the runs of arcs that no route may take.

An arc is a segment driven one way: its own number from tail to head, and that plus the number of
segments from head to tail.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product

import numpy as np

from dispatch.geo.roads.network import Network, Run
from dispatch.geo.roads.ways import Restriction


class Bans:
    def __init__(
        self, network: Network, nodes: Mapping[int, int], ways: Mapping[int, list[range]]
    ) -> None:
        """`nodes` and the segments of `ways` are by the ids that restrictions use."""
        self._nodes, self._ways, self._count = nodes, ways, len(network.tail)
        self._source = np.append(network.tail, network.head)
        self._target = np.append(network.head, network.tail)
        self._open = np.isfinite(np.append(network.ahead, network.back))
        self._banned: set[Run] = set()
        self._only: defaultdict[Run, set[int]] = defaultdict(set)  # the ways on from a run

    def add(self, restriction: Restriction) -> bool:
        """Whether it describes a turn that could otherwise be driven."""
        runs = list(self._runs(restriction))
        for run in runs:
            if restriction.only:
                for step in range(1, len(run)):
                    self._only[run[:step]].add(run[step])
            else:
                self._banned.add(run)
        return bool(runs)

    def runs(self) -> list[Run]:
        junctions = [self._target[run[-1]] for run in self._only]
        exits = defaultdict(list)
        for arc in np.flatnonzero(self._open & np.isin(self._source, junctions)).tolist():
            exits[self._source[arc]].append(arc)
        others = (
            (*run, arc)
            for run, allowed in self._only.items()
            for arc in exits[self._target[run[-1]]]
            if arc not in allowed
        )
        return sorted(self._banned.union(others))

    def _runs(self, restriction: Restriction) -> Iterator[Run]:
        if restriction.via_node is None:
            middles = [
                (self._source[run[0]], run, self._target[run[-1]])
                for run in self._through(restriction.via_ways)
            ]
        else:
            node = self._nodes.get(restriction.via_node)
            middles = [(node, (), node)]
        for start, end in product(restriction.from_ways, restriction.to_ways):
            fitting = [
                (into, *middle, out)
                for first, middle, last in middles
                for into in self._arcs(start)
                if self._target[into] == first
                for out in self._arcs(end)
                if self._source[out] == last
            ]
            if len(fitting) == 1:  # With more, it does not say which approach is meant.
                yield fitting[0]

    def _through(self, ways: Sequence[int]) -> list[Run]:
        """Each way of driving these end to end. Mappers list them in any order."""
        drives = [(way, run) for way in ways for run in self._drives(way) if self._is_open(run)]
        found = []
        for first, run in drives:
            left = set(ways) - {first}
            while onward := [
                (way, more)
                for way, more in drives
                if way in left and self._source[more[0]] == self._target[run[-1]]
            ]:
                left.remove(onward[0][0])
                run += onward[0][1]
            if not left:
                found.append(run)
        return found

    def _drives(self, way: int) -> Iterator[Run]:
        for segments in self._ways.get(way, ()):
            yield tuple(segments)
            yield tuple(segment + self._count for segment in reversed(segments))

    def _arcs(self, way: int) -> list[int]:
        return [arc for run in self._drives(way) for arc in run if self._open[arc]]

    def _is_open(self, run: Iterable[int]) -> bool:
        return all(self._open[arc] for arc in run)
