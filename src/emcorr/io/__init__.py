"""Reading files as people save them, and writing tables. See docs/files.md for the formats."""

from typing import TYPE_CHECKING, Any

from emcorr.io.current import CurrentSamples, read_current
from emcorr.io.echo import EchoSamples, read_echo
from emcorr.io.export import write_table
from emcorr.io.layout import Layout, read_layout

if TYPE_CHECKING:
    from emcorr.io.campaign.reading import read_campaign
    from emcorr.io.nec.reading import read_nec
    from emcorr.io.nec.runs import NecRun

__all__ = [
    "CurrentSamples",
    "EchoSamples",
    "Layout",
    "NecRun",
    "read_campaign",
    "read_current",
    "read_echo",
    "read_layout",
    "read_nec",
    "write_table",
]


def __getattr__(name: str) -> Any:
    """Campaigns need xarray and NEC runs need Numba, which are slow to load, so they wait."""
    if name == "read_campaign":
        from emcorr.io.campaign.reading import read_campaign

        return read_campaign
    if name in ("NecRun", "read_nec"):
        from emcorr.io.nec import reading

        return getattr(reading, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
