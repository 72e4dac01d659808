import json
from collections.abc import Mapping
from typing import IO, Any

from rest_framework.exceptions import ParseError
from rest_framework.parsers import BaseParser

BODY_LIMIT = 64 * 1024


class ObjectParser(BaseParser):
    """One JSON object of bounded size, whose text can be stored and which has one reading."""

    media_type = "application/json"

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> dict[str, Any]:
        raw = stream.read(BODY_LIMIT + 1)
        if len(raw) > BODY_LIMIT:
            raise ParseError(f"The body is over {BODY_LIMIT} bytes.")
        try:
            body = json.loads(raw, object_pairs_hook=_each_name_once)
            # Python reads NaN, and half of a surrogate pair; writing them back finds both.
            json.dumps(body, allow_nan=False, ensure_ascii=False).encode()
        except (ValueError, RecursionError) as error:
            raise ParseError(f"The body is not valid JSON: {error}") from None
        if not isinstance(body, dict):
            raise ParseError("The body must be a JSON object.")
        return body


def _each_name_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for name, value in pairs:
        if name in members:
            raise ValueError(f"{name[:40]!r} is given twice.")
        members[name] = value
    return members
