"""What an analysis returns, and the forms it can be written in."""
