"""Running the system: `up`, the embedded servers and the health check."""
