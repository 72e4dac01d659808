"""A file from the import page: checked, corrected and applied, at once or by the worker."""
