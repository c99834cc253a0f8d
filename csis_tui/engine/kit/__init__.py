"""A unit's spares kit: its availability, in the long run and on a deployment."""
