"""``emcorr antenna coupling``.

`work` passes the options to `dipoles` or to `wires`, which share some `entries` and the `plots`.
"""
