"""Costs that are plain functions of a point: the standard ones, and a user's own."""

from swarmbeam.problems.function.standard import FunctionProblem

__all__ = ["FunctionProblem"]
