"""A plan as titled tables, and the sheets, files and text drawn from them."""
