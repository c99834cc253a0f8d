"""What to buy for a kit: the cheapest way to a target, or the best use of a budget."""
