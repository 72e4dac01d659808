"""What a process works out once and remembers: the configuration, and the SQL of hot queries."""
