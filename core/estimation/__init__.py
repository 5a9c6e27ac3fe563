"""Density estimation: points -> moments -> penalty -> selection."""
