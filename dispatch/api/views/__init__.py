"""The routes. A view finds its target, calls an action or a query, and shows the result."""
