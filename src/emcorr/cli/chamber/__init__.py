"""The commands for reverberation chambers.

`commands/NAME.py` has the options of each, and `NAME` its work. They share `reading` for a
campaign, `checks` for its faults, `runs` for both, `entries` for results, and `cluster`.
"""
