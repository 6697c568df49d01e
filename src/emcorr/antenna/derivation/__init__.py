"""The closed forms of a line source as SymPy expressions. Only `forms` loads without SymPy."""
