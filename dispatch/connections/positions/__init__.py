"""Vehicle positions: what modems and phones send, and how it reaches the units."""
