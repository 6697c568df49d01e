"""The errors that emcorr raises on purpose. Any other exception is a bug."""


class EmcorrError(Exception):
    """The base of every error that emcorr raises."""


class InputError(EmcorrError, ValueError):
    """Bad data or a bad argument. The message says where, what was found and what to do."""


class AccuracyError(EmcorrError):
    """The input is valid, but no trustworthy answer can be given. The message says why."""
