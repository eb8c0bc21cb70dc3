"""What the rows and columns of a grid mean, and the table that they make."""
