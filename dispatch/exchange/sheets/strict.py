"""Strict Open XML is the usual workbook under other namespaces, which openpyxl does not know."""

import io
import shutil
import zipfile
from typing import BinaryIO

_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL = b"http://schemas.openxmlformats.org/"
_NAMESPACES = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
    b"drawingml/main": b"drawingml/2006/main",
}
_DECLARED_WITHIN = 1 << 20


def transitional(file: BinaryIO) -> BinaryIO:
    """The workbook itself, or a copy in the usual namespaces."""
    with zipfile.ZipFile(file) as strict:
        with strict.open("_rels/.rels") as relations:
            if _STRICT not in relations.read(_DECLARED_WITHIN):
                return file
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as usual:
            for name in strict.namelist():
                with strict.open(name) as old, usual.open(name, "w", force_zip64=True) as new:
                    start = old.read(_DECLARED_WITHIN)
                    for theirs, ours in _NAMESPACES.items():
                        start = start.replace(_STRICT + theirs, _USUAL + ours)
                    new.write(start)
                    shutil.copyfileobj(old, new)
    return copy
