"""Arrays: elements, lattices, lag sums, patterns and the search for lobes."""
