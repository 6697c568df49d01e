"""The statistics of a stirred field: its models, its estimates from sweeps, and simulators."""

from emcorr.chamber.campaigns import campaign
from emcorr.chamber.estimation.estimates import correlation
from emcorr.chamber.estimation.spectra import spectrum
from emcorr.chamber.flags import caveats
from emcorr.chamber.models import *  # noqa: F403
from emcorr.chamber.simulators import *  # noqa: F403
