"""Choosing units, sending them and releasing them."""
