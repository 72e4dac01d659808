"""Alarmroom: the rules and records of a fire and EMS dispatch center."""

from dispatch import aliases

aliases.install()
