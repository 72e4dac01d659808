"""One way to import every kind of file, from the page, a worker or the command line."""
