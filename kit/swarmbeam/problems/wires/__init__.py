"""Coupled wires, by the method of moments."""
