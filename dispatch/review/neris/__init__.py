"""NERIS for the supervisor: payloads in bulk, and what became of a day's incidents."""
