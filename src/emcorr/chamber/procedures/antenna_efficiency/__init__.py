"""The efficiency of antennas. `figures` holds the public function, `efficiency`.

`methods` writes each method as a product of stirred powers, which `averages` takes over the
`bands`, with its interval. `doubts` words the flags.
"""
