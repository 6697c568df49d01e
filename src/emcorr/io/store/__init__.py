"""Campaigns in chunked Zarr stores. The format is in docs/stores.md.

- `layout` names the files, `metadata` describes the arrays, and `tiles` holds their values.
- `opening` gives the lazy campaign, and `writing` changes a store so that no stop can harm it.
- `ingesting` adds files: `matching` and `survey` find what is new beside the `ledger`, and `slots`
  where it goes. `simulated` writes a simulation.
"""
