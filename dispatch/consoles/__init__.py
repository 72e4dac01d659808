"""Pages and forms for the dispatch floor."""
