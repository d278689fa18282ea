"""Shell finite elements. Knows no quay."""
