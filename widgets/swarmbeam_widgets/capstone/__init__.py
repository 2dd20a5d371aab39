"""The briefs of the capstone and of the final project, and the marking of one design."""
