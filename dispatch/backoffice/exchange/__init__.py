"""Import and Export on every configuration list."""
