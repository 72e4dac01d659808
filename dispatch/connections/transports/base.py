"""What every transport does, and how it says that a delivery did not go."""

from abc import ABC, abstractmethod
from typing import Any, Generic, TypeVar

from dispatch.incidents.models import Delivery
from dispatch.rules.errors import Refused

TIMEOUT_SECONDS = 5.0
RETRY_SECONDS = (10, 30, 60, 120, 300, 600)
PAGE_RETRY_SECONDS = (2, 5, 10, 15, 30, 30, 30, 60, 60, 60)

Prepared = TypeVar("Prepared")
Result = dict[str, Any]


class Rejected(Refused):
    """Trying again cannot help. `result` is kept on the delivery."""

    def __init__(self, message: str, result: Result | None = None) -> None:
        super().__init__(message)
        self.result = result or {}


class Moot(Refused):
    """There is no longer a reason to send it. That is recorded, and alerts nobody."""


class Transport(ABC, Generic[Prepared]):
    """A failure is an exception. The words of a `Refused` are shown, so they hold no secret."""

    # The pause after each failure. When they run out, the delivery has failed.
    retry_seconds: tuple[int, ...] = RETRY_SECONDS
    # After this long the outbox stops waiting for `send`, and counts a failure.
    timeout_seconds: float = TIMEOUT_SECONDS

    @abstractmethod
    def prepare(self, delivery: Delivery) -> Prepared:
        """Read all that `send` needs. It runs before each attempt, so a correction counts."""

    @abstractmethod
    def send(self, prepared: Prepared) -> Result | None:
        """Return once the receiver has it. Runs in a thread, and may not use the database."""

    def delivered(self, delivery: Delivery) -> None:
        """Keep what came back, now in `delivery.result`, in the transaction that marks it sent."""

    def abandoned(self, delivery: Delivery) -> None:
        """It has ended unsent: see its `outcome`, `error` and `result`."""
