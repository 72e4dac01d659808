"""Tells a file's format by what is in it, whatever it is called."""

import re
import zipfile
from enum import Enum, auto
from pathlib import Path

from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sheets import delimited, workbook


class Format(Enum):
    TEXT = auto()
    WORKBOOK = auto()
    FOLDER = auto()
    ZIP = auto()
    GZIP = auto()
    SHAPEFILE = auto()
    GEOPACKAGE = auto()
    GEOJSON = auto()
    XML = auto()


_STARTS = {
    b"\x1f\x8b": Format.GZIP,
    b"\x00\x00\x27\x0a": Format.SHAPEFILE,
    b"SQLite format 3\x00": Format.GEOPACKAGE,
    workbook.OLD_START: Format.WORKBOOK,  # XLS, which the workbook's reader refuses by name
}
_OTHER_ARCHIVES = (b"7z\xbc\xaf", b"Rar!\x1a", b"\xfd7zXZ", b"BZh91AY")


def is_gis(path: Path) -> bool:
    """Whether it is a GIS file or an archive, which only `opening.opened` reads."""
    try:
        found = format_of(path)
    except (OSError, Unreadable):
        return False
    if found is Format.FOLDER:
        return any(path.glob("*.gdbtable"))
    return found not in (Format.TEXT, Format.WORKBOOK)


def format_of(path: Path) -> Format:
    if path.is_dir():
        return Format.FOLDER
    with path.open("rb") as file:
        start = file.read(4096)
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return Format.WORKBOOK if _is_workbook(path) else Format.ZIP
    if start.startswith(_OTHER_ARCHIVES) or start[257:263] in (b"ustar\0", b"ustar "):
        raise Unreadable("This kind of archive is not read. Unpack it, or make a ZIP of it.")
    for mark, found in _STARTS.items():
        if start.startswith(mark):
            return found
    text = start.decode(delimited.declared(start) or "utf-8", "ignore").lstrip()
    if re.match(r'(\[\s*)?\{\s*["}]', text):
        return Format.GEOJSON
    return Format.XML if re.match(r"<[?!]|<[\w:]+(\s+[\w:]+=|>\s*<)", text) else Format.TEXT


def _is_workbook(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return not {"[Content_Types].xml", "content.xml"}.isdisjoint(archive.namelist())
    except (zipfile.BadZipFile, NotImplementedError):
        with path.open("rb") as file:  # Cut short: its first members still tell what it was.
            return bool(re.search(rb"Content_Types|xl/|docProps/|_rels/", file.read(4096)))
