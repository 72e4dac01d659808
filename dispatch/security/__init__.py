"""What stands between the network and the rest: sign-in, size limits, the content policy."""
