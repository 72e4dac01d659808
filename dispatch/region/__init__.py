"""Jurisdictions and their policies, zones, stations, units, channels and people."""
