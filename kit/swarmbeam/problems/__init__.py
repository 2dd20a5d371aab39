"""Design problems (physics, encoding, cost and verdict), and the runs that solve them."""
