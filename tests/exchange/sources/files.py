"""Small illustrative GIS files, and what the readers make of them."""

import json
import zipfile

import numpy
import pyogrio.raw
import shapely
from pyproj import Transformer

from dispatch.exchange.imports.job import Choices, Job
from dispatch.exchange.sources.opening import opened

PLACE = shapely.Point(-111.94, 33.42)
STATE_PLANE = "EPSG:2223"  # Arizona Central, in feet


def in_feet(shape):
    transformer = Transformer.from_crs("EPSG:4326", STATE_PLANE, always_xy=True)
    return shape and shapely.transform(shape, transformer.transform, interleaved=False)


def write_layer(path, shapes, fields, *, layer=None, crs=STATE_PLANE, **options):
    driver = {".shp": "ESRI Shapefile", ".gpkg": "GPKG", ".gdb": "OpenFileGDB"}[path.suffix]
    path.parent.mkdir(exist_ok=True)
    pyogrio.raw.write(
        path,
        shapely.to_wkb([in_feet(shape) for shape in shapes]),
        [numpy.array(v, dtype=object if isinstance(v[0], str) else None) for v in fields.values()],
        list(fields),
        layer=layer,
        driver=driver,
        geometry_type=next(filter(None, shapes)).geom_type,
        crs=crs,
        **options,
    )
    return path


def zipped(folder):
    with zipfile.ZipFile(
        target := folder.with_suffix(".zip"), "w", zipfile.ZIP_DEFLATED
    ) as archive:
        for path in sorted(folder.rglob("*")):
            archive.write(path, path.relative_to(folder.parent))
    return target


def feature(shape, **properties):
    geometry = shape and shapely.geometry.mapping(shape)
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def job_for(path, kind="stations", **answers):
    return Job.of(kind, path, choices=Choices(answers=answers))


def read(path, job=None, **answers):
    with opened(job or job_for(path, **answers), lambda headings: 0, lambda note: None) as source:
        return [dict(zip(source.header, cells, strict=False)) for _, cells in source.rows]
