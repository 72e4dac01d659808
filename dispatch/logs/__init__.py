"""The server's log: its formats, and what each line is about. See docs/operator/monitoring.md."""
