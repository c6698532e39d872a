"""A plate in plane stress, with von Mises plasticity and Richard springs (after Rabern, 1983)."""
