"""Incidents, their units, history, timers and alerts."""
