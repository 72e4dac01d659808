"""What the map draws, as plain values. docs/dispatcher/map.md describes it."""
