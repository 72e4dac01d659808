"""The admin's site, forms and pages. It sits above the apps whose tables it edits."""
