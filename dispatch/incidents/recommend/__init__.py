"""Which units to propose for a call. Nothing here writes."""
