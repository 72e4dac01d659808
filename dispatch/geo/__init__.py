"""The ground: addresses, shapes, roads and travel time."""
