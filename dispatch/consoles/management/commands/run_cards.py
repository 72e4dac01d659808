from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from dispatch.audit.lookup import by_code
from dispatch.consoles import run_cards
from dispatch.region.models import Jurisdiction
from dispatch.rules.errors import Refused


class Command(BaseCommand):
    help = "Write the run-card book as one HTML file, which opens and prints with no server."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="a name that ends in .html")
        parser.add_argument(
            "--jurisdiction",
            action="append",
            metavar="CODE",
            help="only its cards; may be repeated",
        )

    def handle(self, file: Path, jurisdiction: list[str] | None, **_options: Any) -> None:
        if file.suffix.lower() not in (".html", ".htm"):
            raise Refused(f"The book is a web page: give {file} a name that ends in .html.")
        if not Jurisdiction.objects.filter(retired=False).exists():
            raise Refused("There is nothing to print: this database has no region.")
        book = run_cards.as_file([by_code(Jurisdiction, code) for code in jurisdiction or ()])
        # A full disk must not cost the last copy.
        draft = file.with_name(f".{file.name}.partial")
        try:
            try:
                draft.write_text(book, encoding="utf-8")
                draft.replace(file)
            finally:
                draft.unlink(missing_ok=True)
        except OSError as error:
            raise Refused(f"Cannot write {file}: {error.strerror}.") from None
        self.stdout.write(f"Wrote the run-card book to {file}.")
