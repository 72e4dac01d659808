"""A real center and the clients that work it, for benchmarks, drills and end-to-end tests."""
