"""The lowest side lobes by a taper, by thinning or by position: encodings under one mask."""
