"""Writing: `tables` of results and `touchstone` files. Through `whole`, none is left half done."""
