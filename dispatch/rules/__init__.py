"""The rules of dispatch in plain Python: no Django, no database, no clock."""
