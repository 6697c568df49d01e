"""`emcorr chamber analyze` on a store that is cut into segments."""

import numpy as np
import pytest
from click.testing import CliRunner

from emcorr import chamber, io
from emcorr.chamber import segments
from emcorr.cli.chamber.analyze import work
from emcorr.cli.main import main
from emcorr.report import stirring


@pytest.fixture
def store(results, monkeypatch):
    results("chamber simulate --states 180 --frequencies 400 --output run.zarr")
    monkeypatch.setattr(segments, "_WHOLE_BYTES", 1000)
    monkeypatch.setattr(segments, "_READINGS", 180 * 280)
    return "run.zarr"


def test_the_report_of_a_store_draws_what_memory_gives(results, store, monkeypatch):
    drawn, draw = {}, stirring.draw_correlation

    def noting(ax, curves, reach):
        drawn.update(curves)
        draw(ax, curves, reach)

    monkeypatch.setattr(stirring, "draw_correlation", noting)
    found = results(f"chamber analyze {store} --bands 1 --report run.html")
    expected = chamber.analyze(io.read_campaign(store).compute())
    np.testing.assert_allclose(found["mean_power"], expected.mean_power, rtol=1e-10)
    np.testing.assert_allclose(drawn[""], abs(expected.rho.mean("frequency")) ** 2, rtol=1e-10)


def test_too_long_a_table_of_lags_is_refused(store, monkeypatch):
    monkeypatch.setattr(work, "_MOST_ROWS", 36_399)
    done = CliRunner().invoke(main, ["chamber", "analyze", store, "--autocorrelation", "rho.csv"])
    assert done.exit_code == 2
    assert "would have 36,400 rows" in done.stderr
