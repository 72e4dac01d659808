"""A table as a file for the browser to save."""

from collections.abc import Sequence

from django.core.exceptions import BadRequest
from django.http import HttpResponse
from django.utils.text import slugify

from dispatch.exchange.sheets.writing import Rows, file_content

_CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def download(name: str, headings: Sequence[str], rows: Rows, file_format: str) -> HttpResponse:
    """`name` has no suffix. A format other than "csv" or "xlsx" is answered with a 400.

    Numbers stay numbers, None is blank, booleans are yes or no, and anything else is text.
    """
    if file_format not in _CONTENT_TYPES:
        raise BadRequest(f"The formats are: {', '.join(_CONTENT_TYPES)}.")
    stem = slugify(name)[:100] or "export"
    return HttpResponse(
        file_content(stem, headings, rows, file_format),
        content_type=_CONTENT_TYPES[file_format],
        headers={"Content-Disposition": f'attachment; filename="{stem}.{file_format}"'},
    )
