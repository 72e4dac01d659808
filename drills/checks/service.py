"""Clients were told clearly, the log stayed readable, and the center came back by itself."""

from collections.abc import Iterator, Sequence

from benchmarks.rig.ledger import Ledger
from drills.checks.work import CLOCK_OFFSET
from drills.records import Breach, Episode

# The longest that a request waits for a connection, and a second to spare.
ANSWER_SECONDS = 4


def episode_at(moment: float, episodes: Sequence[Episode]) -> Episode:
    return next((each for each in reversed(episodes) if each.began <= moment), episodes[0])


def clear_answers(ledger: Ledger, episodes: Sequence[Episode]) -> Iterator[Breach]:
    """A request may fail only by a 503 for the database, or by dying with the web server."""
    for answer in ledger.failed_attempts:
        at = answer.began + answer.seconds + CLOCK_OFFSET
        episode = episode_at(at, episodes)
        fault = episode.name
        # Back to back, a request may first have waited for the web server's restart.
        waited = min(answer.seconds, at - episode.began)
        detail = answer.body.get("detail", "") if isinstance(answer.body, dict) else ""
        if answer.status == 503 and "database" in detail:
            if fault != "postgres":
                yield Breach(at, "A request found no connection to the database.", of_speed=True)
            elif waited > ANSWER_SECONDS:
                yield Breach(at, f"A 503 took {waited:.1f} s.", of_speed=True)
        elif (answer.status, fault) != (0, "web"):
            yield Breach(at, f"A request was answered with {answer}")


def recovered(episodes: Sequence[Episode]) -> Iterator[Breach]:
    for each in episodes:
        if each.recovery is None:
            yield Breach(each.began, "The center did not recover by itself.")
        if each.retry_after == "":
            yield Breach(each.began, "The answer during the outage had no Retry-After.")
        if each.tracebacks:
            yield Breach(each.began, f"The log has {each.tracebacks} tracebacks.")
