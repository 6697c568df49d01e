"""Reading files as people save them, and writing tables.

Three layers serve all readers: `text` decodes a file, `table` makes cells of a text or a workbook,
and `columns` gives those their roles and units. Each reader is named after what it reads: `layout`,
`current`, `wires`, `pattern`, `nec`, `echo` and `campaign`. `store` keeps campaigns that are larger
than memory, and `export` writes results.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from emcorr.io.current import CurrentSamples, read_current
from emcorr.io.echo.reading import EchoSamples, read_echo
from emcorr.io.export.tables import write_table
from emcorr.io.layout.reading import Layout, read_layout
from emcorr.io.wires import WireTable, read_wires

if TYPE_CHECKING:
    from emcorr.io.campaign.reading import read_campaign
    from emcorr.io.nec.reading import read_nec
    from emcorr.io.nec.runs import NecBudget, NecFeed, NecPattern, NecRadiation, NecRun
    from emcorr.io.pattern.reading import PatternSamples, read_pattern
    from emcorr.io.store.ingesting import ingest_campaign

__all__ = [
    "CurrentSamples",
    "EchoSamples",
    "Layout",
    "NecBudget",
    "NecFeed",
    "NecPattern",
    "NecRadiation",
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


# Campaigns need xarray, and NEC runs and patterns Numba. Those load slowly, so they wait.
_LAZY = {
    "read_campaign": "campaign.reading",
    "ingest_campaign": "store.ingesting",
    "read_nec": "nec.reading",
    **dict.fromkeys(["NecBudget", "NecFeed", "NecPattern", "NecRadiation", "NecRun"], "nec.runs"),
    **dict.fromkeys(["PatternSamples", "read_pattern"], "pattern.reading"),
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_LAZY[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
