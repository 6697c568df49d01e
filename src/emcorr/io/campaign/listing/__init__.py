"""Which files are the states of a campaign, and in what order. No measurement is read here.

`finding` goes from a path to a `Listing` of `entries`. `folders` tells states from strays, `names`
and `stamps` find the numbers in their names, and `ordering` sorts by those and finds the gaps.
"""
