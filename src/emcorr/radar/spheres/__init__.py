"""The echo of a given sphere, by an integral over its surface, and of random ones."""
