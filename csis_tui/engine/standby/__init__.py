"""The life of a system and its spares, written in the reliability shorthand (Repicky 1981)."""
