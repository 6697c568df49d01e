"""An analysis summarised by band, with a judgement of how well each is stirred."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from emcorr.chamber import bands, segments, tasks
from emcorr.chamber.estimation import eigenvalues
from emcorr.chamber.estimation.sweeps import sweeps_of, with_same_states
from emcorr.chamber.segments import spread
from emcorr.chamber.statistics import meanings
from emcorr.chamber.statistics.summary.rows import Band, figures, over
from emcorr.chamber.statistics.summary.verdicts import TESTS, WELL, Limits, judge
from emcorr.chamber.variables import measured
from emcorr.core.types import IntArray

_OWN = {
    "frequencies": "number of frequencies",
    "independent_frequencies": "number of independent frequencies",
    "independent_samples_eigenvalues_uncorrected": "(sum of eigenvalues)^2 over the sum of their "
    "squares, for the covariance between states over the band",
    "verdict": "how well the band is stirred",
    "reason": "what the verdict rests on",
    **{f"{test}_rejected": f"share of the frequencies with {test}_p below 5 %" for test in TESTS},
    **{f"{test}_excess": f"whether {test}_rejected is significantly over 5 %" for test in TESTS},
}


def summarize(
    analysis: xr.Dataset,
    edges: ArrayLike | None = None,
    *,
    campaign: xr.Dataset | None = None,
    limits: Limits | None = None,
) -> xr.Dataset:
    """The result of `analyze` by band, with the coordinates `band_start` and `band_stop` in Hz.

    Positions are pooled: select one beforehand to have it alone.

    Parameters
    ----------
    analysis : xarray.Dataset
    edges : array_like, optional
        Rising edges in Hz, or a (start, stop) for each band. A band holds its start, and its stop
        only if no frequency lies above that. By default there are up to 8, with round edges.
    campaign : xarray.Dataset, optional
        What was analysed. It adds `independent_samples_eigenvalues_uncorrected`.
    limits : Limits, optional
        Of a well-stirred band.

    Returns
    -------
    xarray.Dataset
        Figures with an interval are means over the band; counts and uncertainties are medians of
        single frequencies. Each test has `<test>_rejected` with its interval, and `<test>_excess`.
        `verdict` is "well stirred", "poorly stirred" or "no verdict", for a `reason`.
        `well_stirred_from` is the frequency above which the last bands all are, or NaN.
    """
    limits = limits or Limits()
    scalar = "frequency" not in analysis.dims
    analysis = analysis.expand_dims("frequency") if scalar else analysis
    hertz = analysis["frequency"].values.astype(float)
    spans = bands.automatic(hertz) if edges is None else bands.given(edges)
    members = [bands.occupied(hertz, start, stop) for start, stop in spans]
    rows = [figures(Band(analysis, inside)) for inside in members]
    if campaign is not None:
        counts = _plain_counts(campaign, analysis.attrs["parameter"], members)
        for row, count in zip(rows, counts, strict=True):
            row["independent_samples_eigenvalues_uncorrected"] = count
    for row in rows:
        row["verdict"], row["reason"] = judge(row, limits)
    result = xr.Dataset(
        {
            name: ("band", [row[name] for row in rows], _attributes(analysis, name))
            for name in rows[0]
            if name != "doubts"
        },
        coords={
            name: ("band", ends, {"units": "Hz"})
            for name, ends in zip(("band_start", "band_stop"), spans.T, strict=True)
        },
        attrs=analysis.attrs | limits._asdict(),
    )
    rising = np.argsort(spans[:, 0])
    well = np.logical_and.accumulate(result["verdict"].values[rising][::-1] == WELL)
    lowest = np.maximum(spans[rising][::-1][well][-1, 0], hertz.min()) if well.any() else np.nan
    meaning = "frequency from which every band is well stirred"
    return result.assign(well_stirred_from=((), lowest, {"long_name": meaning, "units": "Hz"}))


def _plain_counts(campaign: xr.Dataset, parameter: str, members: list[IntArray]) -> list[float]:
    """For each band the median over positions. Of a large campaign, only a sample is read."""
    variable = measured(campaign, parameter)
    if (states := variable.sizes["stir"]) < 2:
        return [np.nan] * len(members)
    places = [variable[place] for place in np.ndindex(variable.shape[:-2])]
    if segments.is_large(variable):
        samples = [spread(inside, eigenvalues.most_sweeps(states)) for inside in members]
        pieces = [(one[:, some], [np.arange(some.size)]) for one in places for some in samples]
    else:
        pieces = [(one, members) for one in places]
    found = list(tasks.each(_of_bands, pieces, "Summarising"))
    return [over(np.median, row) for row in np.reshape(found, (-1, len(members))).T]


def _of_bands(variable: xr.DataArray, members: list[IntArray]) -> list[float]:
    """Each at the frequencies that have the commonest states."""
    groups, found = list(with_same_states(sweeps_of(variable, None))), []
    for inside in members:
        parts = [one.part(np.flatnonzero(np.isin(one.columns, inside))) for one in groups]
        found.append(eigenvalues.plain_count(max(parts, key=len)))
    return found


def _attributes(analysis: xr.Dataset, name: str) -> dict[str, Any]:
    if name in analysis:
        return dict(analysis[name].attrs)
    if name in _OWN:
        units = {} if name in ("verdict", "reason") else {"units": "1"}
        return {"long_name": _OWN[name], **units}
    return {"long_name": meanings.end_of(name), "units": "1"}
