"""The Excel add-in: its formulas' plumbing, its buttons, and its build, install and checks."""
