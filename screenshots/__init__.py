"""Retakes the README's pictures: `make screenshots`."""
