"""What the checks are given: plain rows, with times in seconds since the epoch."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Incident:
    number: str
    comments: str
    entered: float
    recommended: float | None
    closed: float | None


@dataclass(frozen=True)
class Entry:
    incident: str
    kind: str
    at: float
    unit: str = ""
    code: str = ""
    by_desk: bool = False


@dataclass(frozen=True)
class Assignment:
    incident: str
    unit: str
    dispatched: float
    answered: float | None = None
    cleared: float | None = None
    ending: str = ""
    covers: int = 0  # how many requests for a cover name it


@dataclass(frozen=True)
class Alert:
    incident: str
    unit: str
    kind: str
    due: float
    at: float


@dataclass(frozen=True)
class Timer:
    incident: str
    unit: str
    kind: str
    due: float
    outcome: str
    ended: float | None
    run_by: str


@dataclass
class Records:
    read_at: float
    incidents: list[Incident] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    assignments: list[Assignment] = field(default_factory=list)
    alerts: list[Alert] = field(default_factory=list)
    timers: list[Timer] = field(default_factory=list)


@dataclass
class Episode:
    """A fault as the drill saw it. It accounts for everything until the next one begins."""

    name: str
    title: str
    began: float
    recovery: float | None = None  # seconds from the fault's end
    database_back: float | None = None  # if the fault took it down
    retry_after: str | None = None  # the header, if it was asked for
    tracebacks: int = 0


@dataclass(frozen=True)
class Breach:
    at: float
    text: str
    of_speed: bool = False  # A busy machine can cause one of these.
