"""What to ship each week, from one warehouse to many retailers, in one short season."""

__version__ = "0.1.0"
