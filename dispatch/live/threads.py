"""The few threads in which all of a process's streams use the ORM."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import ParamSpec, TypeVar

from django.db import connection

P = ParamSpec("P")
T = TypeVar("T")


class Threads:
    def __init__(self, name: str, count: int) -> None:
        self._executor = ThreadPoolExecutor(count, name)

    async def run(self, work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        def borrowing_a_connection() -> T:
            try:
                return work(*args, **kwargs)
            finally:
                connection.close()

        loop = asyncio.get_running_loop()
        return await loop.run_in_executor(self._executor, borrowing_a_connection)
