"""Mathematics and types that belong to no one field. Private: nothing here is a promise."""
