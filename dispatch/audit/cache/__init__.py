"""What each process remembers of the configuration, until anyone edits it."""
