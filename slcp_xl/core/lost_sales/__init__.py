"""Which shelves were empty, and the demand that they missed: its noise, rates and estimate."""
