"""The efficiency of antennas. `figures` holds the public function, `efficiency`.

`methods` writes each method as a product of stirred powers. `parts` measures those in the `bands`,
and `averages` multiplies them, with intervals. `results` makes the Dataset, and `doubts` its flags.
"""
