"""KML's placemarks. Each folder is a layer. Links are not followed, and entities are refused."""

import html
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from dispatch.exchange.imports.job import Job
from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sources.features import BROKEN, layer_source
from dispatch.exchange.sources.layers import Layer, holding
from dispatch.exchange.sources.table import Source

EVERY_FOLDER = "all"
_MAX_DEPTH = 100
_CONTAINERS = ("Document", "Folder")
_SHAPES = ("Polygon", "LineString", "Point")  # An area often comes with a point for its label.
# ArcGIS writes a feature's fields into its description, as a table.
_TABLE_ROW = re.compile(r"<tr[^<>]*>\s*<t[dh][^<>]*>([^<]+)</t[dh]>\s*<td[^<>]*>([^<]*)</td>", re.I)


def kml_layers(job: Job, path: Path, stack: ExitStack) -> list[Layer]:
    file, size = stack.enter_context(path.open("rb")), path.stat().st_size
    headings: dict[str, dict[str, str]] = defaultdict(dict)
    held: dict[str, set[str]] = defaultdict(set)
    for count, (folder, placemark) in enumerate(_placemarks(job, file)):
        if not count % 1000:
            job.progress("Looking through the file", file.tell(), size)
        headings[folder].update(_fields(placemark))
        held[folder].update(holding(part.tag) for part in _parts(placemark))
    if not headings:
        raise Unreadable("The KML has no placemarks. Links to other files are not followed.")

    def read(folders: list[str], names: list[str]) -> Source:
        marks = ((_fields(m), m) for folder, m in _placemarks(job, file) if folder in folders)
        features = (([own.get(name, "") for name in names], _shape(m)) for own, m in marks)
        return layer_source(job, names, features, "EPSG:4326", size, file.tell)

    def layer(name: str, folders: list[str]) -> Layer:
        names = list({heading: None for folder in folders for heading in headings[folder]})
        kinds = {kind for folder in folders for kind in held[folder]}
        holds = " and ".join(sorted(kinds))
        return Layer(name, names, partial(read, folders, names), holds)

    layers = [layer(folder, [folder]) for folder in headings]
    if len(layers) > 1 and len({each.holds for each in layers}) == 1:
        layers.append(layer(EVERY_FOLDER, list(headings)))
    return layers


def _placemarks(job: Job, file: BinaryIO) -> Iterator[tuple[str, Element]]:
    """Each with its folder's name. It is dropped afterward, so that memory stays level."""
    file.seek(0)
    above: list[Element] = []
    try:
        for event, element in iterparse(file, ("start", "end"), forbid_dtd=True):
            if event == "start":
                element.tag = element.tag.rpartition("}")[2]
                above.append(element)
                if above[0].tag not in ("kml", *_CONTAINERS) or len(above) > _MAX_DEPTH:
                    raise Unreadable("This is XML or a web page, and of those only KML is read.")
                continue
            above.pop()
            if element.tag == "NetworkLink":
                job.warn("The KML links to other files, which are not read.")
            elif element.tag == "Placemark":
                names = (
                    each.findtext("name") for each in reversed(above) if each.tag in _CONTAINERS
                )
                yield next(filter(None, names), "").strip(), element
                above[-1].remove(element)
    except DefusedXmlException:
        raise Unreadable("XML with a document type or entities is not read.") from None
    except (ParseError, LookupError, ValueError) as error:
        raise Unreadable(f"The KML is broken or cut short: {error}.") from None


def _fields(placemark: Element) -> dict[str, str]:
    description = placemark.findtext("description", "")
    fields = {
        html.unescape(k).strip(): html.unescape(v) for k, v in _TABLE_ROW.findall(description)
    }
    own = {tag: placemark.findtext(tag, "") for tag in ("name", "address")}
    own["description"] = "" if fields else description
    fields |= {e.get("name", ""): e.findtext("value", "") for e in placemark.iter("Data")}
    fields |= {e.get("name", ""): e.text or "" for e in placemark.iter("SimpleData")}
    taken = {name.lower() for name in fields}
    return {tag: text for tag, text in own.items() if text and tag not in taken} | fields


def _parts(placemark: Element) -> list[Element]:
    return next(filter(None, (list(placemark.iter(tag)) for tag in _SHAPES)), [])


def _shape(placemark: Element) -> Any:
    import shapely

    if not (parts := _parts(placemark)):
        return None
    try:
        if parts[0].tag == "Polygon":
            rings = [(*_lines(p, "outerBoundaryIs"), *_lines(p, "innerBoundaryIs")) for p in parts]
            shapes = [shapely.Polygon(shell, holes) for shell, *holes in rings]
        else:
            shapes = [getattr(shapely, part.tag)(_lines(part, ".")[0]) for part in parts]
        return getattr(shapely, f"Multi{parts[0].tag}")(shapes) if shapes[1:] else shapes[0]
    except (shapely.errors.ShapelyError, IndexError, TypeError, ValueError):
        return BROKEN


def _lines(part: Element, within: str) -> list[list[tuple[float, ...]]]:
    texts = (each.text or "" for each in part.iterfind(f"{within}//coordinates"))
    lines = (",".join(map(str.strip, text.split(","))).split() for text in texts)
    return [[tuple(map(float, point.split(",")[:2])) for point in line] for line in lines]
