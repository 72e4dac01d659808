"""Shapefiles, GeoPackages and File Geodatabases, which GDAL reads.

GDAL picks a driver by a file's name and first bytes, and some drivers open whatever a file tells
them to. So it is shown only files whose first bytes were checked, under names of our own.
"""

import codecs
import re
import sqlite3
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from dispatch.exchange.imports.job import Job
from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sources.archives import Scratch
from dispatch.exchange.sources.features import BROKEN, Feature, cell, layer_source
from dispatch.exchange.sources.formats import Format, format_of
from dispatch.exchange.sources.layers import Layer, holding
from dispatch.exchange.sources.table import Source

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
GEODATABASE_PART = re.compile(r"a[0-9a-f]{8}\.gdbtabl[ex]")
MAX_LAYERS = 500
_BATCH = 20_000
_DAMAGED = "The GIS file is damaged or cut short. Export it again."
_STORED = re.compile(r"CREATE (TABLE|(UNIQUE )?INDEX) ")
_COMPUTED = re.compile(r"\bAS\s*(\(|/\*|--)", re.I)


def shapefile_layer(job: Job, name: str, parts: dict[str, Path], scratch: Scratch) -> Layer:
    """`parts` are by suffix."""

    def refuse() -> Source:
        if missing := [suffix for suffix in SHAPEFILE_PARTS[:3] if suffix not in parts]:
            raise Unreadable(
                f"The Shapefile {name} lacks its {' and '.join(missing)}."
                " Put all of its files into one ZIP, and import that."
            )
        raise Unreadable(f"{name}.shp is not a Shapefile.")

    if not parts.keys() >= {*SHAPEFILE_PARTS[:3]} or format_of(parts[".shp"]) != Format.SHAPEFILE:
        return Layer(name, [], refuse)
    folder = scratch.gather({f"layer{s}": path for s, path in parts.items() if s != ".prj"})
    crs = ""
    if ".prj" in parts:
        with parts[".prj"].open(encoding="utf-8-sig", errors="replace") as file:
            crs = file.read(20_000)
    encoding = None if ".cpg" in parts else _encoding(parts[".dbf"])
    layer = _layer(job, folder / "layer.shp", "layer", crs, encoding)
    layer.name = name
    return layer


def geopackage_layers(job: Job, path: Path, scratch: Scratch) -> list[Layer]:
    copy = scratch.own(path, "layers.gpkg")
    try:
        if left_out := _keep_only_stored_tables(copy):
            job.warn(f"Views and computed tables are not read: {', '.join(left_out)[:200]}.")
    except sqlite3.Error:
        raise Unreadable("This database is not a GeoPackage, or it is damaged.") from None
    return _layers(job, copy)


def geodatabase_layers(job: Job, parts: dict[str, Path], scratch: Scratch) -> list[Layer]:
    folder = scratch.gather({f"layers.gdb/{name}": path for name, path in parts.items()})
    return _layers(job, folder / "layers.gdb")


def _keep_only_stored_tables(path: Path) -> list[str]:
    """A view, a virtual table or a computed column is a program, and may read other files."""
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript("PRAGMA trusted_schema = OFF; PRAGMA writable_schema = ON")
        schema = database.execute("SELECT name, sql FROM sqlite_master WHERE sql NOT NULL")
        unsafe = [n for n, sql in schema if not _STORED.match(sql) or _COMPUTED.search(sql)]
        database.executemany(
            "DELETE FROM sqlite_master WHERE ? IN (name, tbl_name)", [(name,) for name in unsafe]
        )
    with closing(sqlite3.connect(path)) as database, database:
        kept = "SELECT lower(name) FROM sqlite_master"
        gone = f"FROM gpkg_contents WHERE lower(table_name) NOT IN ({kept})"
        names = [str(name) for (name,) in database.execute(f"SELECT table_name {gone}")]
        database.execute(f"DELETE {gone}")
    return names


def _encoding(table: Path) -> str:
    """With no .cpg, GDAL would take UTF-8 for Latin-1."""
    utf8 = codecs.getincrementaldecoder("utf-8")()
    with table.open("rb") as file:
        file.seek(int.from_bytes(file.read(10)[8:], "little"))  # past the header
        try:
            while piece := file.read(1 << 20):
                utf8.decode(piece)
        except UnicodeDecodeError:
            return "CP1252"
    return "UTF-8"


@contextmanager
def _gdal() -> Iterator[Any]:
    import pyogrio.raw

    try:
        with warnings.catch_warnings(action="ignore"):  # about measures and heights, not read
            yield pyogrio
    except (RuntimeError, ValueError, IndexError) as error:  # pyogrio's own are RuntimeErrors
        raise Unreadable(_DAMAGED) from error


def _layers(job: Job, path: Path) -> list[Layer]:
    with _gdal() as pyogrio:
        names = [name for name, _ in pyogrio.list_layers(path) if name != "layer_styles"]
    if len(names) > MAX_LAYERS:
        raise Unreadable(f"The file has more than the limit of {MAX_LAYERS} layers.")
    return [_layer(job, path, name) for name in names]


def _layer(job: Job, path: Path, name: str, crs: str = "", encoding: str | None = None) -> Layer:
    job.progress("Looking through the file", 0, 0)
    with _gdal() as pyogrio:
        about = pyogrio.read_info(path, name, encoding=encoding, force_feature_count=True)
    headings, total, done = list(about["fields"]), about["features"], 0
    # A table's own key is not among its fields, but may be what numbers its zones or stations.
    key = [own] if (own := about["fid_column"]) not in ("", "fid", *headings) else []

    def features() -> Iterator[Feature]:
        nonlocal done
        while done < total:
            with _gdal() as pyogrio:
                _, ids, shapes, fields = pyogrio.raw.read(
                    path,
                    layer=name,
                    encoding=encoding,
                    force_2d=True,
                    skip_features=done,
                    max_features=_BATCH,
                    return_fids=True,
                    datetime_as_string=True,
                )
            if not len(ids):
                return
            # A Shapefile's deleted records are not returned, but they count when skipping.
            done = int(ids[-1]) + 1 if path.suffix == ".shp" else done + len(ids)
            columns = map(_cells, [*fields, ids] if key else fields)
            for *cells, shape in zip(*columns, _shapes(shapes, len(ids)), strict=True):
                yield cells, shape

    def read() -> Source:
        if not total:
            raise Unreadable(f'The layer "{layer.name}" has no features.')
        system = crs or about["crs"] or ""
        return layer_source(job, headings + key, features(), system, total, lambda: done)

    layer = Layer(name, headings, read, holding(about["geometry_type"]), not total)
    return layer


def _cells(values: Any) -> list[str]:
    if values.dtype == "float32":  # widened as it is, 33.4 would be 33.400001525878906
        values = values.astype(str).astype(float)
    return list(map(cell, values.tolist()))


def _shapes(blobs: Any, count: int) -> list[Any]:
    import shapely

    if blobs is None:
        return [None] * count
    shapes = shapely.from_wkb(blobs, on_invalid="fix")
    return [BROKEN if b and s is None else s for b, s in zip(blobs, shapes, strict=True)]
