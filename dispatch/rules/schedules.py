"""When acknowledgment requests and elapsed-time notices fall due, in seconds."""

from dataclasses import dataclass


def ack_offsets(first: int, attempts: int, cover: int) -> list[float]:
    """The requests to a silent unit, evenly spaced from the first up to the cover."""
    if cover <= first:
        return [first]
    return [first + attempt * (cover - first) / attempts for attempt in range(attempts)]


@dataclass(frozen=True)
class Series:
    """Notices at `first`, then every `every`, up to `last` (0 for no end)."""

    first: int
    every: int
    last: int = 0

    def latest(self, elapsed: float) -> int | None:
        """The last mark that has been reached."""
        elapsed = min(elapsed, self.last) if self.last else elapsed
        if elapsed < self.first:
            return None
        return self.first + int((elapsed - self.first) // self.every) * self.every

    def after(self, elapsed: float) -> int | None:
        """The next mark still to come."""
        reached = self.latest(elapsed)
        mark = self.first if reached is None else reached + self.every
        return None if self.last and mark > self.last else mark


def duration(seconds: float) -> str:
    """`45 s`, `2 min`, `2 min 5 s`, `1 h 3 min`."""
    minutes, rest = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    parts = [(hours, "h"), (minutes, "min"), (0 if hours else rest, "s")]
    return " ".join(f"{count} {unit}" for count, unit in parts if count) or "0 s"
