"""The decay of a chamber's energy: delay profiles, decay times, Q and absorption.

`times` holds the public functions. `steps` finds the frequencies that can be transformed, and
`profiles` reduces a campaign to its power by delay, in `passes` over blocks of states whose `sums`
are joined, and whose `holes` are bridged. `floors` finds the floor, `noise` its power, `windows`
the fall above it, and `fits` the line. `bands` does all that for each band. `absorption` compares
two runs, `powers` gives Q from power, `figures` makes the Datasets, and `doubts` words the caveats.
"""
