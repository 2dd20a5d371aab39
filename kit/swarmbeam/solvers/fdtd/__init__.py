"""A finite-difference time-domain solver. Lengths are in mm, times in ns, frequencies in GHz."""
