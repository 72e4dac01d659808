"""Opens a file by what is in it, whatever it is called."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from dispatch.exchange.imports.job import Job
from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sources.spreadsheets import encoding_of, text_lines, workbook_lines
from dispatch.exchange.sources.table import Recognised, Source, find_table


@contextmanager
def opened(job: Job, recognised: Recognised, note: Callable[[str], None]) -> Iterator[Source]:
    """Raises `Unreadable`, then or while its rows are read."""
    path = job.path
    try:
        with path.open("rb") as file:
            is_workbook = file.read(4) == b"PK\x03\x04"
            file.seek(0)
            if is_workbook:
                lines = workbook_lines(file, note, recognised)
            else:
                lines = text_lines(file, encoding_of(path, note), recognised)
            with closing(lines):
                yield find_table(lines, recognised, path.stat().st_size, file.tell)
    except UnicodeError:
        raise Unreadable("The file is damaged or mixes encodings. Save it as UTF-8.") from None
    except OSError as error:
        raise Unreadable(f"The file cannot be read: {error.strerror}.") from None
