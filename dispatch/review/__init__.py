"""Looking back at past calls: replaying them, and previewing a draft on them."""
