"""Running a center: `up` and `serve`, the embedded servers, backups, outages and health."""
