"""What the field solver is given. Editing a file here voids the cache of its answers."""
