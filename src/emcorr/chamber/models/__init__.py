"""Models of a stirred field, and of what a chamber and a device make of it."""
