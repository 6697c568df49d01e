"""Each method of efficiency, as a product of powers of stirred powers, and which one applies."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from emcorr.core.errors import InputError

NAMES = ("one", "two", "three", "reference")
_ANTENNAS = "ABC"


class Path(NamedTuple):
    """A variable of one of the runs."""

    run: int
    name: str


class Method(NamedTuple):
    """`factors` has, for each antenna, the exponent of each path's power in its efficiency."""

    name: str
    factors: Mapping[str, Mapping[Path, float]]
    reflections: Mapping[str, Sequence[Path]]  # of each antenna, in the runs that have it
    decays: Sequence[Path]  # what gives the decay time of each run
    backscatter: Mapping[Path, float] | None = None


def chosen(runs: Sequence[xr.Dataset], method: str | None, port: int | None) -> Method:
    """The method that uses all that is given, unless another is asked for."""
    if method not in (None, *NAMES[:3]):
        raise InputError(f"method is {method!r}, but it must be 'one', 'two', 'three' or None.")
    if len(runs) == 3:
        if method not in (None, "three") or port:
            raise InputError("Three runs give the three-antenna method, which takes no port.")
        return _three_runs(runs)
    if len(runs) != 1:
        raise InputError(
            f"There are {len(runs)} runs. Give one, or three for the pairs AB, AC and BC. A run "
            "with a reference antenna goes to --reference (reference= in Python)."
        )
    run = runs[0]
    pairs = [_transmission(run, *ports) for ports in ((1, 2), (1, 3), (2, 3))]
    ports = [n for n in (1, 2, 3) if _reflection(0, run, n)]
    able = {"three": all(pairs), "two": pairs[0] and ports[:2] == [1, 2], "one": ports}
    method = method or ("one" if port else next((name for name in able if able[name]), "one"))
    if not able[method] or (port and port not in ports):
        raise InputError(
            f"The {method}-antenna method needs {_NEEDS[method].format(port or 1)}, but the run "
            f"has {_held(run)}. Transmissions alone serve with three runs, or with --reference "
            "(reference= in Python)."
        )
    if port and method != "one":
        raise InputError(f"The {method}-antenna method gives all antennas, so it takes no port.")
    own = {_ANTENNAS[n - 1]: _reflection(0, run, n) for n in ([port] if port else (1, 2, 3))}
    if method == "three":
        return _three([Path(0, name) for name in pairs], own, [Path(0, pairs[0])])
    if method == "two":
        a, b, ab = own["A"][0], own["B"][0], Path(0, pairs[0])
        factors = {"A": {a: 0.25, b: -0.25, ab: 0.5}, "B": {a: -0.25, b: 0.25, ab: 0.5}}
        return Method("two", factors, own, [ab], {a: 0.5, b: 0.5, ab: -1})
    singles = {antenna: {paths[0]: 0.5} for antenna, paths in own.items() if paths}
    decay = next((name for name in pairs if name.startswith("s")), "")
    first = next(iter(singles))
    return Method("one", singles, own, [Path(0, decay) if decay else own[first][0]])


def by_reference(test: xr.Dataset, reference: xr.Dataset, port: int) -> Method:
    """The antenna under test, A, and the reference stand in turn on `port`."""
    paths = _transmissions([test, reference])
    if port not in (1, 2):
        raise InputError(f"port is {port}, but the antenna under test must be on port 1 or 2.")
    fixed = [*_reflection(0, test, 3 - port), *_reflection(1, reference, 3 - port)]
    own = {"A": _reflection(0, test, port), "fixed": fixed}
    return Method("reference", {"A": {paths[0]: 1, paths[1]: -1}}, own, paths)


_NEEDS = {
    "one": "a complex reflection, s{0}{0}",
    "two": "complex s11 and s22, and s21",
    "three": "s21, s31 and s32, or three runs",
}


def _three_runs(runs: Sequence[xr.Dataset]) -> Method:
    places = {"A": [(0, 1), (1, 1)], "B": [(0, 2), (2, 1)], "C": [(1, 2), (2, 2)]}
    own = {
        antenna: [path for run, port in where for path in _reflection(run, runs[run], port)]
        for antenna, where in places.items()
    }
    paths = _transmissions(runs)
    return _three(paths, own, paths)


def _three(
    paths: Sequence[Path], own: Mapping[str, Sequence[Path]], decays: Sequence[Path]
) -> Method:
    """`paths` are AB, AC and BC. The one that an antenna is not in divides."""
    factors = {
        antenna: {path: -0.5 if path == other else 0.5 for path in paths}
        for antenna, other in zip(_ANTENNAS, paths[::-1], strict=True)
    }
    return Method("three", factors, own, decays)


def _transmissions(runs: Sequence[xr.Dataset]) -> list[Path]:
    paths = [Path(index, _transmission(run, 1, 2)) for index, run in enumerate(runs)]
    for path, run in zip(paths, runs, strict=True):
        if not path.name:
            raise InputError(
                f"This method needs the transmission s21 of each run, but run {path.run + 1} has "
                f"{_held(run)}."
            )
    return paths


def _transmission(run: xr.Dataset, a: int, b: int) -> str:
    names = [f"s{b}{a}", f"s{a}{b}", *["power"] * (b == 2), f"power_s{b}{a}", f"power_s{a}{b}"]
    return next((name for name in names if _measured(run, name)), "")


def _reflection(index: int, run: xr.Dataset, port: int) -> list[Path]:
    return [Path(index, f"s{port}{port}")] * _measured(run, f"s{port}{port}")


def _measured(run: xr.Dataset, name: str) -> bool:
    """An analyser that measures one way only writes zeros for the other."""
    if name not in run:
        return False
    some = run[name].isel(frequency=slice(None, None, run.sizes["frequency"] // 16 + 1))
    first = some.isel(stir=slice(1), missing_dims="ignore")  # which spares reading a store
    return any(np.nan_to_num(part.values).any() for part in (first, some))


def _held(run: xr.Dataset) -> str:
    return ", ".join(str(name) for name in run if _measured(run, str(name))) or "no readings"
