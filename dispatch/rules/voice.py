"""The words that go out over the radio."""

from collections.abc import Sequence


def dispatch_script(units: Sequence[str], channel: str, nature: str, location: str) -> str:
    companies = ", ".join(units)
    on_channel = f"channel {channel}" if channel else ""
    parts = [companies, on_channel, nature, location, companies, on_channel]
    return ", ".join(filter(None, parts)) + "."


def elapsed_notice(seconds: int) -> str:
    count, unit = (seconds, "second") if seconds % 60 else (seconds // 60, "minute")
    return f"Command, {count} {unit} elapsed time notification."
