"""Which column holds which field: guessed from the headings, and corrected by the sender."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dispatch.exchange.imports.job import Job, Mapped
from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sheets.reading import simplified
from dispatch.exchange.sources.table import Column, Recognised, Source, cleaned
from dispatch.rules.errors import NotUnderstood, nearest

SAMPLES = 3
PROGRESS_EVERY = 2000

# A field's columns. Several are its parts, such as a date and a time.
Columns = dict[str, list[Column]]


@dataclass(frozen=True)
class Field:
    name: str
    headings: str = ""  # its other names, the likeliest first, with spaces between
    required: bool = False
    suits: Callable[[Column], bool] = lambda column: True  # going by its cells
    # A pattern for the `name` of an unread column that deserves a warning, if this has none.
    resembles: str = ""
    shown: Callable[[str], str] = str  # a sample as it may be printed and stored

    @property
    def spellings(self) -> list[str]:
        return [simplified(name) for name in (*self.headings.split(), self.name)]


class Record(NamedTuple):
    row: int
    cells: dict[str, str]  # by field, for those that have a column or a set value
    fault: str = ""  # why it is unusable


def recogniser(fields: Iterable[Field]) -> Recognised:
    known = {name for field in fields for name in field.spellings}
    return lambda headings: len(known.intersection(map(simplified, headings)))


def map_fields(job: Job, fields: Sequence[Field], source: Source) -> Columns:
    """The guess, as corrected. It is put among the job's findings before any fault is raised."""
    job.findings.headings = [column.heading for column in source.columns if column.heading]
    require_known([*job.choices.columns, *job.choices.values], [field.name for field in fields])
    found = {name: named_columns(source.columns, to) for name, to in job.choices.columns.items()}
    free = [each for each in source.columns if not any(each in told for told in found.values())]
    for field in fields:
        fitting = (c for name in field.spellings for c in free if c.name == name and field.suits(c))
        if field.name not in {*found, *job.choices.values} and (column := next(fitting, None)):
            found[field.name] = [column]
            free.remove(column)
    show_mapping(job, fields, found, source.columns)
    for column in (each for columns in found.values() for each in columns):
        if any(other.heading == column.heading for other in free):
            raise Unreadable(f'Two columns are headed "{column.heading}". Rename one.')
    if missing := [
        m.field for m in job.findings.mapping if m.required and not (m.column or m.value)
    ]:
        raise Unreadable(
            f"No column was found for: {', '.join(missing)}. Name one with"
            f" --map {missing[0]}=COLUMN, or give every row the same with --set."
        )
    return {name: columns for name, columns in found.items() if columns}


def show_mapping(
    job: Job, fields: Sequence[Field], found: Mapping[str, list[Column]], columns: Sequence[Column]
) -> None:
    """Tell the sender what is read, what is not, and what looks as if it should be."""
    findings = job.findings
    unused = [c for c in columns if c.heading and not any(c in each for each in found.values())]
    findings.headings = [column.heading for column in columns if column.heading]
    findings.unused = [column.heading for column in unused]
    findings.mapping = []
    for field in fields:
        own, value = found.get(field.name, []), job.choices.values.get(field.name, "")
        parts = zip(*(column.sample[:SAMPLES] for column in own), strict=False)
        samples = tuple(field.shown(" ".join(" ".join(cells).split()))[:60] for cells in parts)
        heading = " + ".join(column.heading for column in own)
        findings.mapping.append(Mapped(field.name, heading, samples, field.required, value))
        for column in unused if field.resembles and not (own or value) else ():
            if column.sample and re.search(field.resembles, column.name):
                job.warn(
                    f'The column "{column.heading[:40]}" is not read, and looks like the'
                    f' {field.name.replace("_", " ")} ("{column.sample[0][:40]}").'
                )


def records(job: Job, source: Source, found: Columns) -> Iterator[Record]:
    """Each row by field. It reports progress as it goes."""
    width, values = len(source.header), dict(job.choices.values)
    places = {name: [column.position for column in own] for name, own in found.items()}
    for count, (number, row) in enumerate(source.rows):
        if not count % PROGRESS_EVERY:
            job.progress("Reading", source.position(), source.size)
        if "".join(row[width:]).strip():
            yield Record(number, {}, f"It has {len(row)} cells and the header has {width}.")
            continue
        row = row + [""] * (width - len(row))
        cells = {
            name: " ".join(filter(None, (cleaned(row[n]) for n in at)))
            if at[1:]
            else cleaned(row[at[0]])
            for name, at in places.items()
        }
        yield Record(number, cells | values)


def require_known(given: Iterable[str], fields: Collection[str]) -> None:
    for name in given:
        if name not in fields:
            raise NotUnderstood(f'Unknown field "{name[:40]}". The fields are {", ".join(fields)}.')


def named_columns(columns: Sequence[Column], wanted: str) -> list[Column]:
    """The column with this heading, or those of `A+B`. None for a blank."""
    by_name = {simplified(c.heading): c for c in reversed(columns)}
    by_name |= {c.heading: c for c in reversed(columns)}
    chosen = []
    for part in [wanted] if wanted in by_name else wanted.split("+"):
        if not (column := by_name.get(part.strip()) or by_name.get(simplified(part))) and part:
            headings = {c.heading.upper(): c.heading for c in columns}
            hint = "".join(f' Did you mean "{headings[h]}"?' for h in nearest(part, headings, 1))
            raise NotUnderstood(f'The file has no column "{part[:40]}".{hint}')
        if column and part:
            chosen.append(column)
    return chosen
