"""The base of every edited table: who changed what, when, why and by which route."""
