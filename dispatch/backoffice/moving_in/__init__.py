"""The checklist by which an agency fills an empty center."""
