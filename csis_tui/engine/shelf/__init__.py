"""Spares that fail unnoticed in storage (Uddin 1983)."""
