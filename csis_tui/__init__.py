"""CSIS: a planner for spares, kits and maintenance policies."""

__version__ = "1.0.0"
