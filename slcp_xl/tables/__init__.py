"""What people type and save, read into checked tables. Each complaint names its cell."""
