"""Reading files as people save them, and writing tables. See docs/files.md for the formats."""

from typing import TYPE_CHECKING, Any

from emcorr.io.current import CurrentSamples, read_current
from emcorr.io.echo.reading import EchoSamples, read_echo
from emcorr.io.export.tables import write_table
from emcorr.io.layout.reading import Layout, read_layout
from emcorr.io.wires import WireTable, read_wires

if TYPE_CHECKING:
    from emcorr.io.campaign.reading import read_campaign
    from emcorr.io.nec.reading import read_nec
    from emcorr.io.nec.runs import NecRun
    from emcorr.io.pattern.reading import PatternSamples, read_pattern
    from emcorr.io.store.ingesting import ingest_campaign

__all__ = [
    "CurrentSamples",
    "EchoSamples",
    "Layout",
    "NecRun",
    "PatternSamples",
    "WireTable",
    "ingest_campaign",
    "read_campaign",
    "read_current",
    "read_echo",
    "read_layout",
    "read_nec",
    "read_pattern",
    "read_wires",
    "write_table",
]


def __getattr__(name: str) -> Any:
    """Campaigns need xarray and NEC runs and patterns Numba. Those load slowly, so they wait."""
    if name == "read_campaign":
        from emcorr.io.campaign.reading import read_campaign

        return read_campaign
    if name == "ingest_campaign":
        from emcorr.io.store.ingesting import ingest_campaign

        return ingest_campaign
    if name in ("NecRun", "read_nec"):
        from emcorr.io.nec import reading

        return getattr(reading, name)
    if name in ("PatternSamples", "read_pattern"):
        from emcorr.io.pattern import reading as pattern

        return getattr(pattern, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
