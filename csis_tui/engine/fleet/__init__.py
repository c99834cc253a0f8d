"""Maintenance policy simulation of a fleet and its workshops, after Gallion (1986)."""
