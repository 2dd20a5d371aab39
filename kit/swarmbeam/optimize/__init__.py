"""Optimisers. They know vectors, bits and costs, and nothing of antennas."""
