"""Arrays of like elements, against masks or against goals for their side lobes."""
