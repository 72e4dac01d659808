"""Opens a file by what is in it, whatever it is called."""

import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from dispatch.exchange.imports.job import Job
from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sources import datasets
from dispatch.exchange.sources.archives import MAX_NESTING, Files, Scratch
from dispatch.exchange.sources.formats import Format, format_of
from dispatch.exchange.sources.geojson import geojson_layer
from dispatch.exchange.sources.kml import kml_layers
from dispatch.exchange.sources.layers import Layer, choose
from dispatch.exchange.sources.spreadsheets import sheet_layers, text_layer
from dispatch.exchange.sources.table import Recognised, Source

# Of the files in an archive, the ones that are looked at.
_GIS = (".gpkg", ".kml", ".kmz", ".geojson", ".geojsonl", ".geojsons", ".ndjson", ".jsonl")
_TABLES = (".csv", ".tsv", ".xlsx", ".ods", ".zip", ".gz")
_PERHAPS = (".txt", ".json")  # as often a read-me or a description of the data
_ABOUT = re.compile(r"read.?me|licen[cs]e|metadata|disclaimer", re.I)


@contextmanager
def opened(job: Job, recognised: Recognised, note: Callable[[str], None]) -> Iterator[Source]:
    """Raises `Unreadable`, then or while its rows are read."""
    try:
        with ExitStack() as stack:
            folder = Path(stack.enter_context(TemporaryDirectory(prefix="alarmroom-import-")))
            scratch = Scratch(folder, job.path.stat().st_size, job.progress)
            layers = _Finder(job, recognised, note, scratch, stack).in_file(job.path)
            yield choose(job, layers, recognised, note).read()
    except UnicodeError:
        raise Unreadable("The file is damaged or mixes encodings. Save it as UTF-8.") from None
    except OSError as error:
        raise Unreadable(f"The file cannot be read: {error.strerror}.") from None


@dataclass
class _Finder:
    job: Job
    recognised: Recognised
    note: Callable[[str], None]
    scratch: Scratch
    stack: ExitStack

    def in_file(self, path: Path, depth: int = 0) -> list[Layer]:
        match format_of(path):
            case Format.ZIP | Format.GZIP if depth >= MAX_NESTING:
                raise Unreadable("It holds archives within archives. Unpack it first.")
            case Format.ZIP:
                return self.among(self.scratch.unzip(path, _is_wanted), depth + 1)
            case Format.GZIP:
                return self.in_file(self.scratch.gunzip(path), depth + 1)
            case Format.FOLDER:
                return self.among(_files_in(path), depth)
            case Format.SHAPEFILE:
                # What was uploaded or unpacked has no siblings: its neighbors are others' files.
                beside = {} if depth or self.job.user else _files_in(path.parent)
                parts = _shapefile_parts(PurePosixPath(path.name), beside) | {".shp": path}
                name = PurePosixPath(self.job.name).stem
                return [datasets.shapefile_layer(self.job, name, parts, self.scratch)]
            case Format.GEOPACKAGE:
                return datasets.geopackage_layers(self.job, path, self.scratch)
            case Format.GEOJSON:
                return [geojson_layer(self.job, path, self.note, self.stack)]
            case Format.XML:
                return kml_layers(self.job, path, self.stack)
            case Format.WORKBOOK:
                with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as book:
                    members = self.scratch.checked(book).values()
                    self.scratch.require_room(sum(member.file_size for member in members))
                return sheet_layers(path, self.recognised, self.stack)
            case Format.TEXT:
                return [text_layer(path, self.recognised, self.note, self.stack)]

    def among(self, files: Files, depth: int) -> list[Layer]:
        layers: list[Layer] = []
        databases: dict[PurePosixPath, dict[str, Path]] = defaultdict(dict)
        whole: Files = {}
        for name, path in files.items():
            if datasets.GEODATABASE_PART.fullmatch(name.name.lower()):
                databases[name.parent][name.name.lower()] = path
            elif name.suffix.lower() == ".shp":
                parts = _shapefile_parts(name, files)
                layers.append(datasets.shapefile_layer(self.job, name.stem, parts, self.scratch))
            elif name.suffix.lower() in (*_GIS, *_TABLES) or len(files) == 1:
                whole[name] = path
        if len(layers) + len(databases) + len(whole) > datasets.MAX_LAYERS:
            raise Unreadable(f"It has more than the limit of {datasets.MAX_LAYERS} layers.")
        for tables in databases.values():
            layers += datasets.geodatabase_layers(self.job, tables, self.scratch)
        if not (layers or whole):
            whole = {name: path for name, path in files.items() if name.suffix.lower() in _PERHAPS}
        for name, path in whole.items():
            for layer in self.in_file(path, depth):
                layer.name = layer.name or name.stem
                layers.append(layer)
        return layers


def _is_wanted(name: PurePosixPath) -> bool:
    suffixes = (*_GIS, *_TABLES, *_PERHAPS, *datasets.SHAPEFILE_PARTS, ".gdbtable", ".gdbtablx")
    return name.suffix.lower() in suffixes and not _ABOUT.match(name.stem)


def _files_in(folder: Path) -> Files:
    paths = sorted(folder.glob("[!.]*"))
    return {PurePosixPath(path.name): path for path in paths if path.is_file()}


def _shapefile_parts(main: PurePosixPath, files: Files) -> dict[str, Path]:
    stem = str(main.with_suffix("")).lower()
    by_name = {str(name).lower(): path for name, path in files.items()}
    return {s: by_name[stem + s] for s in datasets.SHAPEFILE_PARTS if stem + s in by_name}
