"""Array physics: geometry, patterns, metrics, masks, tapers and the feasibility bound."""
