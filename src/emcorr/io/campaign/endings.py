"""A file that is cut within its last number has all its numbers, and one of them wrong."""

from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.io.text import quoted

AGAIN = "Export it again."
CUT_SHORT = f"The file ends there, so it was probably cut short. {AGAIN}"

_SHAPE = bytes.maketrans(b"123456789,", b"000000000.")


def check_last_number(place: str, column: list[bytes]) -> None:
    """Doubt the last number of a file that has no last line end, if it is shorter than the rest."""
    *others, last = (
        word.lstrip(b"+-").translate(_SHAPE).replace(b"+", b"-") for word in column[-30:]
    )
    if len(others) < 2 or any(len(other) <= len(last) for other in others):
        return
    what = (
        f"{place}: the last number, {quoted(column[-1].decode())}, is shorter than those above it."
    )
    if len(set(others)) == 1 and b"e" in others[0].lower():
        raise InputError(f"{what} {CUT_SHORT}")
    is_fixed = len(set(others)) == 1 and b".000" in others[0]
    if is_fixed or len(others) >= 10:
        warn("unfinished-line", f"{what} It may be cut short.")
