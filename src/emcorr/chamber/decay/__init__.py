"""The decay of a chamber's energy: delay profiles, decay times, Q and absorption.

`steps` finds the frequencies that can be transformed, and `profiles` reduces a campaign to its
power by delay, in `passes` over blocks of states whose `sums` are joined. `floors` finds the noise,
`windows` the fall above it, and `fits` the line. `doubts` words the caveats. `bands` does all that
for each band, `absorption` compares two runs, `figures` makes the Datasets, and `times` holds the
public functions.
"""
