"""The demonstration center: the Phoenix region, a schematic ground, a past, and accounts."""

import io
import json
from typing import Any

from django.core.management import call_command
from django.db import transaction

from dispatch.exchange.schematic import ground
from dispatch.region.accounts import create_account, reset_password
from dispatch.region.models import Jurisdiction, Token, User
from dispatch.region.roles import Role
from dispatch.runtime.folder import DataFolder
from dispatch.training.history import simulate_history
from dispatch.training.models import DemoMark

REGION = "phoenix"
ACCOUNTS = {f"demo-{role.value}": role for role in Role}
POSTS: dict[Role, dict[str, Any]] = {
    Role.PLANNER: {"jurisdiction": "PHX"},
    Role.UNIT: {"unit": "E1"},
    Role.STATION: {"station": "1"},
}


def load(folder: DataFolder) -> None:
    """Load the demonstration, all of it or none, unless the database holds a region."""
    if Jurisdiction.objects.exists():
        return
    with transaction.atomic():
        call_command("import_region", REGION, stdout=io.StringIO())
        ground.lay()
        DemoMark.objects.create()
        simulate_history()
        taken = set(User.objects.values_list("username", flat=True))
        accounts = [
            create_account(name, role, **POSTS.get(role, {}))
            for name, role in ACCOUNTS.items()
            if name not in taken
        ]
        kept = {user: password for user, password, _token in accounts}
        Token.objects.filter(user__in=kept).delete()  # Nobody is shown them.
        _keep(folder, kept)


def passwords(folder: DataFolder) -> dict[str, str | None]:
    """Each demo account's password, or None where somebody has changed it."""
    found = User.objects.filter(retired=False).in_bulk(ACCOUNTS, field_name="username")
    users = [found[name] for name in ACCOUNTS if name in found]
    try:
        kept = json.loads((folder.path / "demo-passwords.json").read_text())
    except (FileNotFoundError, ValueError):
        kept = _keep(folder, {user: reset_password(user) for user in users})
    # Comparing hashes spots a change without the slow work of checking a password.
    return {user.username: kept.get(user.password) for user in users}


def _keep(folder: DataFolder, passwords: dict[User, str]) -> dict[str, str]:
    by_hash = {user.password: password for user, password in passwords.items()}
    folder.write_private(folder.path / "demo-passwords.json", json.dumps(by_hash, indent=2))
    return by_hash
