"""The CAD command line."""
