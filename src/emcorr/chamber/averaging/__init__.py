"""Mean powers over states, frequencies and positions, which the decay and the procedures share.

`runs` puts a campaign in order and reads it in blocks, `division` cuts it into bands, and `stirred`
gives the stirred power of a band with its count of samples. `moments` averages over positions,
`bounds` carries intervals through products, and `variables` lays results out for a Dataset.
"""
