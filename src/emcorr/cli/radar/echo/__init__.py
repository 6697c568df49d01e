"""``emcorr radar echo``.

`work` checks the options, and `study` finds the curves. `tables`, `findings` and `plots` show them.
"""
