"""From a file's own coordinates to degrees."""

import re
from typing import Any

from dispatch.exchange.imports.job import Job, Question
from dispatch.rules.errors import NotUnderstood

_CODE = re.compile(r"(?:(EPSG|ESRI)[: ]*)?(\d{4,6})")
_WKT = re.compile(
    r"\s*(PROJCS|GEOGCS|COMPD_CS|PROJCRS|GEOGCRS|GEODCRS|COMPOUNDCRS|BOUNDCRS)\[", re.I
)
# PROJ's own notation can name files to open, and these are the ways to put it into WKT.
_NAMES_FILES = re.compile(r"=|EXTENSION|PARAMETERFILE|GEOIDMODEL", re.I)
_OWN_CODE = re.compile(r'(?:AUTHORITY|ID)\["(EPSG|ESRI)", ?"?(\d+)"?\]\]\s*$')


def ask_projection(job: Job, example: str) -> str:
    text = f"Coordinates such as {example[:20]} are not degrees. Which projection is it?"
    return job.ask(Question("crs", f"{text} Give its code, such as EPSG:2223."))


def to_degrees(code: str) -> Any:
    """A transformer from the projection with this EPSG code. It takes and gives the east first."""
    if _CODE.fullmatch(code.strip().upper()) and (transformer := declared(code)):
        return transformer
    raise NotUnderstood(f'"{code[:40]}" is not a known projection. Give one such as EPSG:2223.')


def declared(crs: str) -> Any:
    """As `to_degrees`, from the code or the WKT that a file gives. None if it is of no use."""
    from pyproj import CRS, Transformer, exceptions, network

    if code := _CODE.fullmatch(crs.strip().upper()) or _OWN_CODE.search(crs):
        crs = f"{code[1] or 'EPSG'}:{code[2]}"
    elif not _WKT.match(crs) or _NAMES_FILES.search(crs):
        return None
    network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        system = CRS(crs.strip())
        if not (system.is_projected or system.is_geographic):
            return None
        return Transformer.from_crs(system.to_2d(), "EPSG:4326", always_xy=True)
    except exceptions.ProjError:
        return None
