"""The maths: pure functions over frozen dataclasses, with no input or output."""
