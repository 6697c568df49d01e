"""The statistics of a stirred field: its models, its estimates from sweeps, and simulators.

- `campaigns` makes the Dataset that all else takes, and `inspection` looks for faults in it.
- `estimation` has its correlation and spectra, and `statistics` builds `analyze` on those.
- `decay` and `procedures` (uniformity, efficiency) share the mean powers of `averaging`.
- `models` needs no data, and `simulators` makes some up.
- `segments` cuts a large campaign into pieces, and `tasks` runs them. `flags` become caveats.
  `bands`, `grids`, `variables`, `missing` and `ragged` each hold one rule that several share.
"""

from emcorr.chamber.campaigns import campaign
from emcorr.chamber.decay.times import decay_by_band, decay_time, delay_profile
from emcorr.chamber.estimation.correlations import correlation
from emcorr.chamber.estimation.spectra import spectrum
from emcorr.chamber.flags import caveats
from emcorr.chamber.inspection import Check, Inspection, inspect
from emcorr.chamber.models import (
    CrossPade,
    NoisyPade,
    Pade,
    PadeAsymptotes,
    Response,
    crossing_rate,
    excursion_length,
    expected_maximum,
    resonances,
    spatial_correlation,
)
from emcorr.chamber.procedures.antenna_efficiency.figures import efficiency
from emcorr.chamber.procedures.field_uniformity.figures import uniformity
from emcorr.chamber.procedures.field_uniformity.limits import LimitLine
from emcorr.chamber.simulators import (
    Simulation,
    simulate_cavity,
    simulate_chamber,
    simulate_langevin,
    simulate_plane_waves,
    simulate_probes,
    simulate_sweeps,
)
from emcorr.chamber.statistics.analysis import analyze

__all__ = [
    "Check",
    "CrossPade",
    "Inspection",
    "LimitLine",
    "NoisyPade",
    "Pade",
    "PadeAsymptotes",
    "Response",
    "Simulation",
    "analyze",
    "campaign",
    "caveats",
    "correlation",
    "crossing_rate",
    "decay_by_band",
    "decay_time",
    "delay_profile",
    "efficiency",
    "excursion_length",
    "expected_maximum",
    "inspect",
    "resonances",
    "simulate_cavity",
    "simulate_chamber",
    "simulate_langevin",
    "simulate_plane_waves",
    "simulate_probes",
    "simulate_sweeps",
    "spatial_correlation",
    "spectrum",
    "uniformity",
]
