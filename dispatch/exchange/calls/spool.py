"""Rows set aside on disk, so that one incident's can be brought together in little memory."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from itertools import groupby

from dispatch.exchange.sources.table import Row


class Spool:
    def __init__(self) -> None:
        self._store = sqlite3.connect("")  # a temporary file, deleted on closing
        self._store.execute("CREATE TABLE spooled (id TEXT, row INTEGER, cells TEXT)")

    def fill(self, rows: Iterable[tuple[str, Row]]) -> int:
        encoded = ((key, number, json.dumps(cells)) for key, (number, cells) in rows)
        return self._store.executemany("INSERT INTO spooled VALUES (?, ?, ?)", encoded).rowcount

    def by_id(self) -> Iterator[tuple[str, list[Row]]]:
        rows = self._store.execute("SELECT id, row, cells FROM spooled ORDER BY id, row")
        for key, group in groupby(rows, lambda row: row[0]):
            yield key, [(number, json.loads(cells)) for _, number, cells in group]

    def close(self) -> None:
        self._store.close()
