"""``emcorr antenna``: `commands` declares the options, and `line` and `array` do the work."""
