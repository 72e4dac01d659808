"""Who is acting. Every operational change names one, and asks it for permission."""

from dataclasses import dataclass

from dispatch.audit.models import operator_name
from dispatch.region.models import User
from dispatch.region.roles import Right
from dispatch.rules.errors import Forbidden


@dataclass(frozen=True)
class Actor:
    """A signed-in account, or (with no `user`) the server itself, which may do anything."""

    name: str
    user: User | None = None

    @classmethod
    def of(cls, user: User) -> "Actor":
        return cls(user.username, user)

    @classmethod
    def command_line(cls) -> "Actor":
        return cls(operator_name())

    def may(self, right: Right) -> bool:
        return self.user is None or self.user.may(right)

    def require(self, right: Right) -> None:
        if not self.may(right):
            raise Forbidden(f"Your role may not {right.value}.")


SYSTEM = Actor("system")
