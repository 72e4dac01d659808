"""What a unit reports, and what is done to one."""
