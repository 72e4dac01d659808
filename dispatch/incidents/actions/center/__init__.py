"""The center as a whole."""
