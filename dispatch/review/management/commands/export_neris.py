import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from dispatch.review.neris.bulk import ExportForm, LeftOut
from dispatch.rules.errors import NotUnderstood, Refused


class Command(BaseCommand):
    help = "Write NERIS dispatch payloads, one a line. Those left out are named on standard error."

    def add_arguments(self, parser: CommandParser) -> None:
        for name, field in ExportForm.base_fields.items():
            action = "store_true" if name in ("open", "simulated") else "store"
            parser.add_argument(f"--{name}", action=action, help=str(field.help_text))
        parser.add_argument("-o", "--output", metavar="FILE", type=Path)

    def handle(self, output: Path | None, **options: Any) -> None:
        form = ExportForm(options)
        if not form.is_valid():
            faults = (f"--{name}: {text}" for name, texts in form.errors.items() for text in texts)
            raise NotUnderstood(" ".join(faults))
        if output is None:
            self._export(form, self.stdout.write)
            return
        try:
            with output.open("w", encoding="utf-8") as file:
                self._export(form, file.write)
        except OSError as error:
            raise Refused(f"Cannot write {output}: {error.strerror}.") from None

    def _export(self, form: ExportForm, write: Callable[[str], object]) -> None:
        written = left_out = 0
        for result in form.export(form.incidents().iterator(chunk_size=500)):
            if isinstance(result, LeftOut):
                left_out += 1
                self.stderr.write(f"Left out #{result.number}: {' '.join(result.reasons)}")
            else:
                written += 1
                write(f"{json.dumps(result)}\n")
        self.stderr.write(f"{written} written, {left_out} left out.", style_func=str)
