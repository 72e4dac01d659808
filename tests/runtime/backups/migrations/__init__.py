"""Migrations of an imaginary next release, for an app that has none."""
