"""``python -m emcorr`` is the command ``emcorr``."""

from emcorr.cli.main import main

if __name__ == "__main__":
    main()
