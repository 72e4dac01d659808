"""What a benchmark's center holds before it starts. Import these once Django is set up."""
