from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from dispatch.region.accounts import create_account
from dispatch.region.roles import Role


class Command(BaseCommand):
    help = "Create an account. Prints its password, then an API token alone on the last line."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--role", required=True, type=str.lower, choices=Role.values)
        parser.add_argument("--jurisdiction", help="the jurisdiction that a planner edits")
        parser.add_argument("--unit", help="the call sign, for a unit's terminal")
        parser.add_argument("--station", help="the station, for a station's terminal")
        parser.add_argument(
            "--volunteer", action="store_true", help="one person's own unit or station account"
        )

    def handle(self, name: str, role: str, **options: Any) -> None:
        scope = {key: options[key] for key in ("jurisdiction", "unit", "station", "volunteer")}
        _user, password, token = create_account(name, role, **scope)
        self.stdout.write(f"password: {password}")
        self.stdout.write(token)
