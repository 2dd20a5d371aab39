"""The capstone's briefs, and their marking."""
