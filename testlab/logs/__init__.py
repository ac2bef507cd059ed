"""File -> Log."""
