"""The final project: its briefs, its antenna, and the acceptance test that marks a design."""
