"""Edits kept together, affecting nothing until they are published as one."""
