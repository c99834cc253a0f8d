"""Parts of screens. Each draws itself as lines and takes the keys that it knows."""
