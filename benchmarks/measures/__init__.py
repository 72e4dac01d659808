"""One module a measure. Each has `measure(center)`, which adds to the center's findings."""
