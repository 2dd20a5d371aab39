"""Field solvers. They know geometry and Maxwell's equations, and nothing of optimisers."""
