"""Committed changes, carried from PostgreSQL to open streams, and the screens that they redraw."""
