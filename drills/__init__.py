"""Breaks a real center under load, and checks its records. See docs/developer/testing.md."""
