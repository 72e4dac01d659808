"""What stands in front of every request: sign-in, limits, admission, outages and resending."""
