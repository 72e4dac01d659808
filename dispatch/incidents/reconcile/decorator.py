from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar, cast

from django.db import OperationalError, connection, transaction
from psycopg.errors import DeadlockDetected

from dispatch.audit.cache.editions import one_edition
from dispatch.incidents.reconcile.incident import reconciling

P = ParamSpec("P")
R = TypeVar("R")


def action(function: Callable[P, R]) -> Callable[P, R]:
    """All or nothing, and then reconciled. The answer gains what that brought to light.

    The loser of a deadlock, which preemption makes possible, tries again.
    """

    def attempt(*args: P.args, **kwargs: P.kwargs) -> R:
        with transaction.atomic(), one_edition(), reconciling() as news:
            answer = function(*args, **kwargs)
        if isinstance(answer, str):
            return cast(R, " ".join([answer, *(each for each in news if each not in answer)]))
        return answer

    @wraps(function)
    def run(*args: P.args, **kwargs: P.kwargs) -> R:
        try:
            return attempt(*args, **kwargs)
        except OperationalError as error:
            if connection.needs_rollback or not isinstance(error.__cause__, DeadlockDetected):
                raise
            return attempt(*args, **kwargs)

    return run
