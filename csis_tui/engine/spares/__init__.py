"""One critical part: its stock level, its ordering rule and their cost (Lipscomb 1992)."""
