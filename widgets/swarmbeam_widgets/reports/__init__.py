"""A result as a notebook's card, and as an HTML file."""
