"""Building the add-in, installing it, and finding out why it does not run."""
