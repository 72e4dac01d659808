"""`import_data roads`: replaces the road network, from OpenStreetMap or centerlines."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from dispatch.exchange.centerlines.fields import FIELDS
from dispatch.exchange.centerlines.reading import Reader
from dispatch.exchange.imports.job import Job
from dispatch.exchange.imports.running import run
from dispatch.exchange.models import Import
from dispatch.exchange.osm import Extract, is_extract
from dispatch.exchange.problems import Remark, StillNeeded, Unreadable
from dispatch.exchange.report import Report
from dispatch.exchange.sources.mapping import recogniser
from dispatch.exchange.sources.opening import opened
from dispatch.exchange.sources.table import GEOMETRY
from dispatch.geo import roads
from dispatch.geo.models import RoadNetwork
from dispatch.geo.roads import replacing
from dispatch.geo.roads.centerlines import ways_of
from dispatch.geo.roads.network import Network
from dispatch.geo.roads.snapping import OFF_NETWORK_MILES, Snapper
from dispatch.region.extent import REGION_MILES, in_region, slip
from dispatch.region.roles import Right
from dispatch.region.roster import roster
from dispatch.rules.errors import Forbidden, NotUnderstood

MOST_BYTES = 1_000_000_000
MOST_POINTS = 5_000_000
PROGRESS_EVERY = 2000
MOST_NAMED = 20
ISLANDS_WARNED = 0.2


class RoadReport(Report):
    @property
    def summary(self) -> list[str]:
        return [self.notes[0].text]

    def lines(self, *, in_full: bool) -> Iterator[str]:
        """Its summary is its first note, and is not said twice."""
        return Report(self.dry_run, notes=self.notes).lines(in_full=in_full)


def import_roads(file: Path, *, dry_run: bool = False) -> Report:
    return run(Job.of("roads", file, dry_run=dry_run), load)


def load(job: Job) -> Report:
    if job.user and not job.user.may(Right.ADMINISTER):
        raise Forbidden("The whole region shares its roads, so an administrator imports them.")
    osm = is_extract(job.path)
    if job.path.stat().st_size > MOST_BYTES:
        raise Unreadable(f"It is over {MOST_BYTES // 10**6:,} MB. Cut it down to the region.")
    network, remarks = _from_extract(job) if osm else _from_centerlines(job)
    job.progress("Checking", 0, 0)
    snapper = Snapper(network)
    _check_region(job, snapper, refuse=job.asks or not osm)
    for closure in replacing.stranded_closures(snapper):
        job.warn(f"Closure {closure.pk} ({closure}) fits no road of this file. Enter it again.")
    lines = [
        f"{len(network.names):,} ways, {len(network.nodes):,} nodes,"
        f" {len(network.intersections):,} intersections",
        *remarks,
    ]
    if share := 1 - network.connected.mean():
        lines.append(f"{share:.1%} of the segments are on islands, where no route starts or ends.")
    if share > ISLANDS_WARNED:
        job.warn("Many of its roads do not join up, so travel times will be poor.")
    if RoadNetwork.objects.exists():
        lines.append("It replaces the roads that are loaded now.")
    else:
        lines.append("With it, units are ranked by road time, and no longer by straight line.")
    if not job.dry_run:
        _store(job, network)
    return RoadReport(job.dry_run, notes=[Remark(job.name, line) for line in lines])


def undo(record: Import) -> None:
    kept = {each.label: bytes(each.content) for each in record.remnants.all()}
    if str(replacing.lock()) != kept["key"].decode():
        later = Import.objects.filter(
            kind=record.kind, status=Import.Status.APPLIED, applied_at__gt=record.applied_at
        )
        uses = [f"{each} replaced its roads. Take that back first." for each in later]
        raise StillNeeded(record, uses or ["Its roads have been replaced since."])
    former = replacing.Former(kept["arrays"], kept["details"])
    snapper = Snapper(Network.from_bytes(former.arrays)) if former.arrays else None
    if stranded := replacing.stranded_closures(snapper):
        uses = [f"Closure {each.pk} ({each}) would bar no road. Reopen it." for each in stranded]
        raise StillNeeded(record, uses)
    replacing.restore(former)


def _from_extract(job: Job) -> tuple[Network, list[str]]:
    if job.choices.columns or job.choices.values:
        raise Unreadable("An OpenStreetMap extract has no columns to map or set.")
    extract = Extract(job.path)
    network = _build(job, _drawn(job, extract.ways()), extract.restrictions())
    read, obeyed = extract.restrictions_read, network.restrictions
    skipped = dict(extract.passed_over)
    skipped["incomplete, or not on roads that are driven"] = read - obeyed - sum(skipped.values())
    why = "; ".join(f"{count:,} {reason}" for reason, count in skipped.items() if count)
    remarks = [
        f"Turn restrictions: {read:,} read, {obeyed:,} obeyed, {read - obeyed:,} skipped"
        + (f" ({why})." if why else ".")
    ]
    if extract.clipped:
        remarks.append(f"Ways cut short at the extract's edge: {extract.clipped:,}.")
    return network, remarks


def _drawn(job: Job, ways: Iterable[roads.Way]) -> Iterator[roads.Way]:
    for way in ways:
        if len(way.nodes) > 1:
            line = [[east, north] for _id, north, east in way.nodes]
            job.draw(way.name, {"type": "LineString", "coordinates": line})
        yield way


def _from_centerlines(job: Job) -> tuple[Network, list[str]]:
    remarks: list[str] = []
    try:
        with opened(job, recogniser(FIELDS), remarks.append) as source:
            reader = Reader(job, source, for_addresses=False)
            segments = reader.segments()
    except Unreadable as cause:
        if any(each.field == GEOMETRY and each.column for each in job.findings.mapping):
            raise
        text = f"It is not a whole OpenStreetMap extract, and fails as centerlines too. {cause}"
        raise Unreadable(text, cause.row) from None
    _require_within_limit(sum(len(segment.latitudes) for segment in segments))
    if "one_way" not in {*reader.found, *job.choices.values}:
        job.warn("No one-way column was found, so every road is taken as two-way.")
    if unknown := sum(segment.mph is None for segment in segments):
        remarks.append(f"Segments with no speed limit, which get their class's: {unknown:,}.")
    if reader.skipped:
        job.warn(f"Rows that were skipped, and leave gaps in the roads: {reader.skipped:,}.")
    remarks += [f"Row {fault.row}: {fault.text}" for fault in reader.faults]
    return _build(job, ways_of(segments)), remarks


def _require_within_limit(points: int) -> None:
    if points > MOST_POINTS:
        raise Unreadable(f"Its roads have over {MOST_POINTS:,} points. Cut it down to the region.")


def _build(
    job: Job, ways: Iterable[roads.Way], restrictions: Iterable[roads.Restriction] = ()
) -> Network:
    def watched() -> Iterator[roads.Way]:
        points = 0
        for count, way in enumerate(ways):
            if not count % PROGRESS_EVERY:
                job.progress("Joining roads", count, 0)
            _require_within_limit(points := points + len(way.nodes))
            yield way

    job.progress("Reading", 0, 0)
    try:
        return roads.build(watched(), restrictions)
    except NotUnderstood as error:
        raise Unreadable(str(error)) from error


def _check_region(job: Job, snapper: Snapper, *, refuse: bool) -> None:
    posts = [post for post in roster().posts.values() if not post.retired]
    if not posts:
        return
    stations, nodes = [post.point for post in posts], snapper.network.nodes
    asides = snapper.snap(stations).aside
    off = [post.code for post, far in zip(posts, asides, strict=True) if far > OFF_NETWORK_MILES]
    sample = [(north, east) for north, east in nodes[:: len(nodes) // 200 + 1].tolist()]
    if len(off) == len(posts) and not any(in_region(point, stations) for point in sample):
        text = f"Its roads are over {REGION_MILES} miles from every station."
        text = f"{text} {slip(sample[0], stations)}".strip()
        if refuse:
            raise Unreadable(text)
        job.warn(text)
    elif off:
        named = ", ".join(off[:MOST_NAMED]) + ", …" * (len(off) > MOST_NAMED)
        job.warn(f"Its roads do not reach these stations, whose times will be estimates: {named}.")


def _store(job: Job, network: Network) -> None:
    job.progress("Saving", 0, 0)
    replacing.lock()
    for label, content in replacing.present()._asdict().items():
        job.keep(label, content)
    roads.store(network)
    job.keep("key", str(replacing.lock()).encode())
