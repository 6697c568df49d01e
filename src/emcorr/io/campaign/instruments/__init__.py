"""The formats that network analysers write, read from bytes with one compiled number parser."""
