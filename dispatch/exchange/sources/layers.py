"""A file's layers or sheets, and which of them is meant."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from dispatch.exchange.imports.job import Job, Question
from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sheets.reading import simplified
from dispatch.exchange.sources.table import Recognised, Source

POINTS, LINES, AREAS, TABLE = "points", "lines", "areas", "no shapes"
_STREETS = r"(?<!RAIL)ROAD|STREET|(?<!RAILROAD)CENTERLINE"
# For a kind of import: what its layer tends to be called, and to hold.
_USUAL = {
    "addresses": ("ADDRESS|SSAP", POINTS),
    "boundaries": ("", AREAS),
    "calls": ("CALL|INCIDENT", POINTS),
    "centerlines": (_STREETS, LINES),
    "hospitals": ("HOSPITAL", POINTS),
    "places": ("PLACE|LANDMARK", POINTS),
    "roads": (_STREETS, LINES),
    "stations": ("STATION", POINTS),
    "street_aliases": ("ALIAS", TABLE),
}


@dataclass
class Layer:
    name: str
    headings: Sequence[str]
    read: Callable[[], Source]
    holds: str = ""  # POINTS, LINES, AREAS or TABLE, where that is known
    is_empty: bool = False
    is_sheet: bool = False


def holding(geometry_type: str | None) -> str:
    if geometry_type is None:
        return TABLE
    words = {"Point": POINTS, "Line": LINES, "Curve": LINES, "Polygon": AREAS, "Surface": AREAS}
    return next((held for word, held in words.items() if word in geometry_type), "")


def choose(
    job: Job, layers: list[Layer], recognised: Recognised, note: Callable[[str], None]
) -> Layer:
    if not layers:
        raise Unreadable("It holds no table and no GIS layer.")
    by_name: dict[str, Layer] = {}
    for layer in layers:
        name = layer.name if layer.name not in by_name else f"{layer.name} {len(by_name) + 1}"
        by_name[name] = layer
    if len(layers) == 1 and not (job.answer("layer") and layers[0].name):
        return layers[0]
    word = "sheet" if all(layer.is_sheet for layer in layers) else "layer"
    filled = {name: layer for name, layer in by_name.items() if not layer.is_empty} or by_name
    options = {n: f"{n} ({each.holds})" if each.holds else n for n, each in filled.items()}
    likely = _likeliest(job.record.kind, by_name, recognised)
    usual = likely[0] if word == "sheet" else ""
    question = Question("layer", f"The file has several {word}s. Which is it?", options, usual)
    if len(likely) == 1 and not job.answer("layer"):
        job.findings.questions.append(question)  # so that another can be picked
        wanted = likely[0]
    else:
        wanted = job.ask(question)
    alike = [name for name in by_name if simplified(name) == simplified(wanted)]
    if wanted not in by_name and len(alike) != 1:
        raise Unreadable(f'It has no {word} "{wanted[:40]}". It has: {", ".join(by_name)}.')
    wanted = wanted if wanted in by_name else alike[0]
    if len(layers) > 1:
        note(f'Only the {word} "{wanted}" is read.')
    return by_name[wanted]


def _likeliest(kind: str, layers: dict[str, Layer], recognised: Recognised) -> list[str]:
    called, holds = _USUAL.get(kind, (simplified(kind), TABLE))
    names = list(layers)

    def keep(suits: Callable[[str], object]) -> None:
        names[:] = [name for name in names if suits(name)] or names

    scores = {name: recognised(layer.headings) for name, layer in layers.items()}
    if all(layer.is_sheet for layer in layers.values()):
        # A sheet called "Calls by month" is often only a summary of the one that is wanted.
        keep(lambda name: scores[name] == max(scores.values()))
    keep(lambda name: re.search(called, simplified(name)))
    keep(lambda name: not layers[name].is_empty)
    keep(lambda name: layers[name].holds in (holds, ""))
    best = max(scores[name] for name in names)
    keep(lambda name: best < 3 or 2 * scores[name] > best)
    return sorted(names, key=lambda name: -scores[name])
