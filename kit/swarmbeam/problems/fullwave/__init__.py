"""Geometries that need the field solver."""
