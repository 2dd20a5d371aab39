"""The parts of every page: the live view, figures and controls."""
