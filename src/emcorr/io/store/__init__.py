"""Campaigns in chunked Zarr stores. The format is in docs/stores.md.

- `layout` names the files, and `tiles` holds the values. `describing` writes the metadata and the
  coordinates, and `metadata` reads them.
- `opening` gives the lazy campaign, and `writing` changes a store so that no stop can harm it.
- `ingesting` adds files: `matching` and `survey` find what is new beside the `ledger`, `slots` says
  where it goes, and `copying` writes it. `simulated` writes a simulation.
"""
