"""The stirred two-dimensional cavity. `simulation` holds the public function.

`layout` places the scatterers, `ewald` sums the empty box, `scattering` solves for the field, and
`ensemble` finds the truth.
"""
