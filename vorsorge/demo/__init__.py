"""A seeded sample fund. Its people and companies are fictitious."""
