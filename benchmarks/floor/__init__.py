"""The least that a write can cost on these servers. Only the benchmarks' settings serve it."""

ROUTE = "floor/"
SETTINGS = "benchmarks.floor.settings"
