from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from django.db import transaction

from dispatch.region.accounts import issue_token, revoke_token
from dispatch.region.models import Token, User
from dispatch.rules.errors import NotUnderstood


class Command(BaseCommand):
    help = "List an account's API tokens, issue one, or revoke some."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        action = parser.add_mutually_exclusive_group()
        action.add_argument("--issue", action="store_true", help="print a new token")
        action.add_argument("--revoke", metavar="START", help="a token's first 8 characters")
        action.add_argument("--revoke-all", action="store_true")

    @transaction.atomic
    def handle(self, name: str, revoke: str | None, **options: Any) -> None:
        account = User.objects.select_for_update(no_key=True).filter(username=name).first()
        if account is None:
            raise NotUnderstood(f'No account is named "{name}".')
        if options["issue"]:
            self.stdout.write(issue_token(account))
            return
        tokens = list(account.tokens.order_by("id"))
        if revoke is not None:
            tokens = [token for token in tokens if token.prefix == revoke.strip().lower()[:8]]
            if not tokens:
                raise NotUnderstood(f"No token of {name} starts with those 8 characters.")
        for token in tokens:
            if revoke or options["revoke_all"]:
                revoke_token(account, token)
            self.stdout.write(_described(token))
        if not tokens:
            self.stdout.write(f"{name} has no tokens.")


def _described(token: Token) -> str:
    state = f"revoked {token.revoked_at:%Y-%m-%d %H:%M %Z}" if token.revoked_at else "not revoked"
    return f"{token.prefix}  issued {token.created_at:%Y-%m-%d %H:%M %Z}  {state}"
