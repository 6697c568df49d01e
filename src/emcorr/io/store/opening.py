"""A store as the record of a campaign, whose values are read only when they are needed."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dask.array
import numpy as np
import xarray as xr
from dask.base import tokenize
from numpy.typing import NDArray

from emcorr.core.errors import InputError
from emcorr.core.types import IntArray
from emcorr.io.campaign.records import Record
from emcorr.io.store.layout import METADATA, PLACE, damaged, finished_root
from emcorr.io.store.metadata import arrays_in, tilings_in
from emcorr.io.store.tiles import StoredArray, Tiling, read_chunk


@dataclass(frozen=True, slots=True)
class Opened:
    """What a store holds."""

    record: Record
    sources: NDArray[Any] | None  # the file of each position and state
    attributes: dict[str, Any]  # of the campaign
    options: dict[str, Any]  # with which its sources were read
    caveats: list[tuple[str, str]]  # which reading them raised


def open_store(store: Path) -> Opened:
    """A finished store."""
    root = finished_root(store)
    try:
        return _opened(store, root)
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise damaged(store, METADATA, f"describes no campaign ({error!s:.80})") from None
    finally:
        if finished_root(store) != root:
            raise InputError(f"{store} was changed by an ingest just now. Read it again.")


def _opened(store: Path, root: dict[str, Any]) -> Opened:
    tilings, arrays, attributes = tilings_in(root), arrays_in(root), root["attributes"]
    for name in arrays.keys() - tilings:
        read_chunk(store, "/".join([name, "c", *"0" * len(arrays[name]["shape"])]))
    coords = xr.open_zarr(
        store, chunks=None, consolidated=True, zarr_format=3, decode_times=False
    ).coords.to_dataset()
    dims = arrays[next(iter(tilings))]["dimension_names"]
    orders = {dim: np.argsort(coords[PLACE.format(dim)].values) for dim in dims}
    coords = coords.load().isel(orders)
    variables = {
        name: _lazy(store, tiling, arrays[name]["attributes"]["read_as"], orders)
        for name, tiling in tilings.items()
    }
    stir, has_centre = coords["stir"], dims[-1] == "delay" and "frequency" in coords
    record = Record(
        format=attributes["format"],
        variables=variables,
        axis=coords[dims[-1]].values,
        axis_name=dims[-1],
        stir=stir.values,
        stir_unit=stir.attrs["units"],
        periodic=bool(stir.attrs["periodic"]),
        centre=float(coords["frequency"]) if has_centre else None,
        positions=tuple(coords["position"].values.tolist()) if "position" in coords else None,
    )
    return Opened(
        record,
        np.array(coords["source"].values.tolist(), ndmin=2) if "source" in coords else None,
        {name: attributes[name] for name in ("format", "files", "notes", "skipped", "strays")},
        json.loads(attributes["options"]),
        [(code, message) for code, message in json.loads(attributes["caveats"])],
    )


def _lazy(store: Path, tiling: Tiling, kind: str, orders: dict[str, IntArray]) -> Any:
    moved = [None if (np.diff(order) == 1).all() else order for order in orders.values()]
    whole = Path(os.path.realpath(store))  # workers have working folders of their own
    array = StoredArray(whole, tiling, np.dtype(kind), (None, *moved)[-3:])
    written = (store / METADATA).stat().st_mtime_ns
    return dask.array.from_array(  # type: ignore[no-untyped-call]
        array,
        tiling.tile,
        name=f"{tiling.name}-{tokenize(str(whole), written, tiling.shape)}",
        fancy=False,
        meta=np.empty((0, 0, 0), kind),
    )
