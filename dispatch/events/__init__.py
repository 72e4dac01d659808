"""Every committed change, carried from PostgreSQL to the streams that are open."""
