"""Reading and writing files, and the shipped regions."""
