"""The radar commands.

`commands/NAME.py` has the options of each, and `NAME` its work. They share `laws` and `geometry`,
which turn the shared options into objects, and `display` for their tables.
"""
