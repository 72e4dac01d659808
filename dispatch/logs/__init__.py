"""The server's log: its two formats, and what each line is about. See docs/operator/monitoring.md."""
