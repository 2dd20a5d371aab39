"""Who drives a problem: one run, many runs, and the trials of a finished design."""
