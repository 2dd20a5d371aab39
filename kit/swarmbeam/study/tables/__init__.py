"""One schema for each table of a study."""
