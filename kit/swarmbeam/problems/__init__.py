"""Physics, encoding, cost and verdict: a folder for each family of studies."""
