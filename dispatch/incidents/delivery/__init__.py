"""Gets notifications out of the center, by e-mail and webhook."""
