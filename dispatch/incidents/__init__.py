"""Incidents, assignments, history, timers and alerts. Only `actions` changes them."""
