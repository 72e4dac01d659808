"""From centerlines to ways. A GIS file has no nodes, so lines are joined where they touch."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from math import cos, radians

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from dispatch.geo.models import Centerline
from dispatch.geo.roads.network import Floats, Indexes
from dispatch.geo.roads.ways import Tags, Way
from dispatch.geo.segments import Segment
from dispatch.geo.shapes import MILES_PER_DEGREE

NEARLY_FEET = 10
_ONE_WAY: dict[str, str] = {Centerline.Travel.FORWARD: "yes", Centerline.Travel.BACKWARD: "-1"}

Joint = tuple[float, int]  # feet along a line, and the point that is joined to it there


def ways_of(centerlines: Sequence[Segment]) -> Iterator[Way]:
    lines = [line for line in centerlines if _is_road(line)]
    if not lines:
        return
    degrees = np.array(
        [at for line in lines for at in zip(line.latitudes, line.longitudes, strict=True)]
    )
    feet = degrees * MILES_PER_DEGREE * 5280 * (1, cos(radians(np.median(degrees[:, 0]))))
    starts = np.cumsum([0, *(len(line.latitudes) for line in lines)])
    ends = np.column_stack([starts[:-1], starts[1:] - 1]).ravel()
    levels = np.array([(line.from_level, line.to_level) for line in lines]).ravel()
    ground = Counter(levels.tolist()).most_common(1)[0][0]

    node = np.arange(len(degrees))  # for each point, the one that stands for it
    node[ends] = ends[_meeting(feet[ends], levels)]
    loose = np.flatnonzero(np.bincount(node[ends])[node[ends]] == 1)
    _part_overpasses(lines, ends, node)
    _join_shared_points(lines, starts, degrees, node)
    joints = _side_joints(lines, feet, starts, ends, loose)
    for place, line in enumerate(lines):
        own = slice(*starts[place : place + 2])
        stops = node[own].tolist()
        if place in joints:
            along = np.append(0, np.hypot(*np.diff(feet[own], axis=0).T).cumsum()).tolist()
            added = [(far, int(node[point])) for far, point in joints[place]]
            stops = [stop for _far, stop in sorted([*zip(along, stops, strict=True), *added])]
        nodes = [(stop, *at) for stop, at in zip(stops, degrees[stops].tolist(), strict=True)]
        yield Way(line.street, _tags(line, ground), nodes)


def _is_road(line: Segment) -> bool:
    drivable = line.travel != Centerline.Travel.CLOSED and line.road_class != "path"
    return drivable and len(line.latitudes) > 1


def _is_freeway(line: Segment) -> bool:
    return line.road_class == "motorway"


def _takes_side_streets(line: Segment) -> bool:
    return line.from_level == line.to_level and not _is_freeway(line)


def _tags(line: Segment, ground: int) -> Tags:
    return {
        "highway": line.road_class or "residential",
        "oneway": _ONE_WAY.get(line.travel, "no"),
        "maxspeed": f"{line.mph:.1f} mph" if line.mph else "",
        "bridge": "no" if ground in (line.from_level, line.to_level) else "yes",
    }


def _meeting(feet: Floats, levels: Indexes) -> Indexes:
    """For each end, the first of those that it meets."""
    apart = np.column_stack([feet, levels * 2.0 * NEARLY_FEET])
    spots, spot = np.unique(apart, axis=0, return_inverse=True)
    pairs = KDTree(spots).query_pairs(NEARLY_FEET, output_type="ndarray")
    near = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(spots),) * 2)
    group = connected_components(near, directed=False)[1][spot]
    return np.asarray(np.unique(group, return_index=True)[1][group])


def _part_overpasses(lines: Sequence[Segment], ends: Indexes, node: Indexes) -> None:
    """A file with no levels may cut a freeway at each street that passes over it."""
    freeway = np.repeat([_is_freeway(line) for line in lines], 2)
    through = np.bincount(node[ends[freeway]], minlength=len(node)) > 1
    streets = defaultdict(list)
    for end in np.flatnonzero(through[node[ends]] & ~freeway).tolist():
        if (line := lines[end // 2]).street and not line.road_class.endswith("_link"):
            streets[node[ends[end]], line.street].append(ends[end])
    for (junction, _street), passing in streets.items():
        if len(passing) > 1:
            if junction in passing:  # It stood for them all.
                others = np.setdiff1d(ends[node[ends] == junction], passing)
                node[others] = others[0]
            node[passing] = passing[0]


def _join_shared_points(
    lines: Sequence[Segment], starts: Indexes, degrees: Floats, node: Indexes
) -> None:
    """Streets that are not cut at a crossing still meet, if both have a point just there."""
    shared: dict[tuple[float, ...], int] = {}
    for inner in (False, True):
        for line, first, end in zip(lines, starts.tolist(), starts[1:].tolist(), strict=False):
            if not _takes_side_streets(line):
                continue
            for point in range(first + 1, end - 1) if inner else (first, end - 1):
                known = shared.setdefault((line.from_level, *degrees[point].tolist()), node[point])
                if inner:
                    node[point] = known


def _side_joints(
    lines: Sequence[Segment], feet: Floats, starts: Indexes, ends: Indexes, loose: Indexes
) -> dict[int, list[Joint]]:
    """By line: where an end that meets no other end stops at its side."""
    shapes = shapely.linestrings(feet, indices=np.repeat(np.arange(len(lines)), np.diff(starts)))
    tips = shapely.points(feet[ends[loose]])
    joints = defaultdict(list)
    for tip, place in shapely.STRtree(shapes).query(tips, "dwithin", NEARLY_FEET).T.tolist():
        own, is_last = divmod(int(loose[tip]), 2)
        line, other = lines[own], lines[place]
        level = line.to_level if is_last else line.from_level
        merges = line.road_class.endswith("_link") or not _is_freeway(other)
        if own != place and merges and level == other.from_level == other.to_level:
            joints[place].append((shapes[place].project(tips[tip]), int(ends[loose[tip]])))
    return joints
