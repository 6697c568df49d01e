"""The decay of a chamber's energy: delay profiles, decay times, Q and absorption.

`steps` finds the frequencies that can be transformed, and `profiles` reduces a campaign to its
power by delay. `windows` says where that falls, `fits` draws the line, and `doubts` words the
caveats. `times` and `bands` hold the public functions.
"""
