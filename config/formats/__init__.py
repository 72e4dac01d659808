"""Dates and times as Django writes them: ISO dates and a 24-hour clock."""
