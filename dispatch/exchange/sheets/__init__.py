"""CSV and XLSX files as people save them. Nothing here knows the models."""
