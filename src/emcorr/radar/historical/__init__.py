"""The closed form of Lenhert and Erteza (their eq. 4-37), kept as a historical result.

It departs from the report's own integral everywhere but in the direct echo of the nose, so every
result says what can be trusted. See docs/radar-historical.md.
"""
