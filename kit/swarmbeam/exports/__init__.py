"""A result for another tool."""
