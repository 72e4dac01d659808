"""What a draft would have changed, had it been in force for the last weeks' calls."""
