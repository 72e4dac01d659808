"""The admin site, and the base of every configuration table's admin."""
