"""What the map draws, as plain values. docs/map.md describes it."""
