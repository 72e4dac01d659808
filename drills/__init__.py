"""Breaks a real center under a stream of calls, and checks its records. See docs/operator/faults.md."""
