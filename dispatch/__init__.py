"""Alarmroom: the rules and records of a fire and EMS dispatch center."""
