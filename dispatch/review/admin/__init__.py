"""The admin's pages that look back at past calls."""
