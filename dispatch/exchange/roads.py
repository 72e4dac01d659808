"""`import_data roads`: replaces the road network with an OpenStreetMap extract's."""

from pathlib import Path

from dispatch.exchange.imports.job import Job
from dispatch.exchange.osm import Extract
from dispatch.exchange.problems import BadFile, Remark, Unreadable
from dispatch.exchange.report import Report
from dispatch.geo import roads
from dispatch.rules.errors import NotUnderstood


def import_roads(file: Path, *, dry_run: bool = False) -> Report:
    try:
        extract = Extract(file, progress=True)
        network = roads.build(extract.ways())
    except (Unreadable, NotUnderstood) as error:
        raise BadFile([Remark(file.name, str(error))]) from error
    lines = [
        f"{len(network.names):,} ways, {len(network.nodes):,} nodes,"
        f" {len(network.intersections):,} intersections"
    ]
    if extract.clipped:
        lines.append(f"Ways cut short at the extract's edge: {extract.clipped:,}.")
    if not network.connected.all():
        share = 1 - network.connected.mean()
        lines.append(f"{share:.1%} of the segments are on islands, where no route starts or ends.")
    if not dry_run:
        roads.store(network)
    return Report(dry_run, notes=[Remark(file.name, line) for line in lines])


def load(job: Job) -> Report:
    return import_roads(job.path, dry_run=job.dry_run)
