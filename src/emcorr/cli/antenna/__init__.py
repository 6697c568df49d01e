"""``emcorr antenna``.

`commands` declares the options, and the module or package of a command's name does its work.
The rest serves several commands:

- From options to sources: `layouts` (arrays), `currents`, the `names` of shapes, elements and
  tapers, an element from a `pattern_file`, and how `files` are read.
- From results to output: common `entries`, `pattern_tables` and `plots`.
"""
