"""What one cell means: a name, a number, a week, a heading or a setting."""
