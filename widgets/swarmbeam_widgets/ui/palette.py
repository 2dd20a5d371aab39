"""One colour for each thing, on every page: Okabe and Ito's set, safe for colour-blind readers."""

PATTERN = "#0072B2"
MASK = "#666666"
VIOLATION = "#D55E00"
SWARM = "#56B4E9"
BEST = "#E69F00"
OTHERS = ("#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#999933")
"""For what is compared with the main curve."""
SERIES = (PATTERN, *OTHERS)

SHADES = ("#00224E", "#35456C", "#666970", "#948E77", "#C8B866", "#FEE838")
"""From low to high, for maps: points on the cividis scale."""
