"""What the lessons need beyond the numerics: examples, data, plots, explorers and checks."""
