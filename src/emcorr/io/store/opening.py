"""A store as the record of a campaign, whose values are read only when they are needed."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dask.array
import numpy as np
from dask.base import tokenize
from numpy.typing import NDArray

from emcorr.core.errors import InputError
from emcorr.core.types import IntArray
from emcorr.io.campaign.records import Record
from emcorr.io.campaign.requests import Request
from emcorr.io.store.layout import METADATA, PLACE, damaged, finished_root
from emcorr.io.store.metadata import arrays_in, read_coordinate, require, tilings_in
from emcorr.io.store.tiles import StoredArray, Tiling
from emcorr.io.text import quoted

_KEPT = {"format": str, "files": int, "notes": str, "skipped": str, "strays": str}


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
        raise damaged(store, METADATA, f"describes no campaign ({quoted(str(error))})") from None
    finally:
        if finished_root(store) != root:
            raise InputError(f"{store} was changed by an ingest just now. Read it again.")


def _opened(store: Path, root: dict[str, Any]) -> Opened:
    tilings, arrays, attributes = tilings_in(root), arrays_in(root), root["attributes"]
    first = next(iter(tilings.values()))
    dims = ["position", "stir", "delay" if "delay" in arrays else "frequency"][
        not first.positions :
    ]
    require(all(arrays[name]["dimension_names"] == dims for name in tilings), "the dimensions")
    sizes = dict(zip(dims, first.shape[-len(dims) :], strict=True))
    orders = {dim: _order(store, arrays, dim, size) for dim, size in sizes.items()}

    def coordinate(name: str, *along: str) -> NDArray[Any]:
        values = read_coordinate(store, name, arrays[name], *map(sizes.__getitem__, along))
        return values[np.ix_(*map(orders.__getitem__, along))] if along else values

    stirring, has_centre = arrays["stir"]["attributes"], "delay" in dims and "frequency" in arrays
    require(stirring["units"] in ("rad", "s", "state"), "the unit of the states")
    record = Record(
        format=attributes["format"],
        variables={
            name: _lazy(store, tiling, arrays[name]["attributes"]["read_as"], orders)
            for name, tiling in tilings.items()
        },
        axis=coordinate(dims[-1], dims[-1]).astype(float),
        axis_name="delay" if "delay" in dims else "frequency",
        stir=coordinate("stir", "stir").astype(float),
        stir_unit=stirring["units"],
        periodic=bool(stirring["periodic"]),
        centre=float(coordinate("frequency")) if has_centre else None,
        positions=tuple(coordinate("position", "position").tolist())
        if "position" in arrays
        else None,
    )
    sources = coordinate("source", *dims[:-1]).tolist() if "source" in arrays else None
    options, caveats = json.loads(attributes["options"]), json.loads(attributes["caveats"])
    Request.of({}).after(options)
    require(all(type(attributes[name]) is kind for name, kind in _KEPT.items()), "an attribute")
    return Opened(
        record,
        None if sources is None else np.array(sources, ndmin=2),
        {name: attributes[name] for name in _KEPT},
        options,
        [(str(code), str(message)) for code, message in caveats],
    )


def _order(store: Path, arrays: dict[str, Any], dim: str, size: int) -> IntArray:
    """The stored index of each place along a dimension."""
    places = read_coordinate(store, name := PLACE.format(dim), arrays[name], size)
    require(np.array_equal(np.sort(places), np.arange(size)), name)
    return np.argsort(places)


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
