"""Where weeks and dates fall in a season."""
