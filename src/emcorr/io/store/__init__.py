"""Campaigns in chunked Zarr stores. The format is in docs/stores.md."""
