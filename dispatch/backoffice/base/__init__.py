"""What every table's admin shares: history, reasons, the stale-form guard, drafts and undo."""
