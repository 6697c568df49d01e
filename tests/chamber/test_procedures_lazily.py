"""The decay and the procedures, of campaigns that Dask backs or that are cut into pieces."""

import threading

import dask.array
import numpy as np
import pytest
import xarray as xr
from oracles.echoes import Echoes, linear

from emcorr import InputError, chamber
from emcorr.chamber import segments, tasks
from emcorr.chamber.averaging import runs
from emcorr.core.caveats import collect

HERTZ = linear(240, 12e-6)
SWEEPS = Echoes(HERTZ, 1e-6).sweeps(np.random.default_rng(0), 40, floor_db=45) + 0.4
CHUNKS = [{"stir": 13, "frequency": 70}, {"stir": 5, "frequency": -1}, {"frequency": 31}]


def run(values=SWEEPS, hertz=HERTZ):
    return chamber.campaign(values, frequency=hertz)


def without(*cells):
    values = SWEEPS.copy()
    for cell in cells:
        values[cell] = np.nan
    return run(values)


def response(values):
    coords = {"stir": np.arange(40), "delay": ("delay", 5e-8 * np.arange(240), {"units": "s"})}
    name = "s21" if values.dtype.kind == "c" else "power"
    return xr.Dataset({name: (("stir", "delay"), values)}, coords)


CAMPAIGNS = {
    "plain": run(),
    "reflection": run().rename(s21="s11"),
    "single precision": run(SWEEPS.astype(np.complex64)),
    "falling": run().isel(frequency=slice(None, None, -1)),
    "logarithmic": run(hertz=np.geomspace(HERTZ[0], HERTZ[-1], 240)),
    "a block of lost states": without(np.s_[:15], np.s_[20, 7]),
    "empty columns": without(np.s_[:, :3], np.s_[:, 100]),
    "positions": xr.concat([run(), run(SWEEPS[::-1] * 1j + 1)], "position"),
    "response": response(np.fft.ifft(SWEEPS)),
    "powers by delay": response(abs(np.fft.ifft(SWEEPS)) ** 2),
}


@pytest.fixture
def small_pieces(monkeypatch):
    monkeypatch.setattr(segments, "_READINGS", 1700)
    monkeypatch.setattr(runs, "_VALUES_PER_BLOCK", 800)


def told(work, *campaigns, **options):
    with collect() as caveats:
        return work(*campaigns, **options), caveats


def assert_same(one, other):
    xr.testing.assert_allclose(one[0], other[0], rtol=1e-10, atol=0)
    assert one[1] == other[1]


def chunked(campaign, chunks):
    return campaign.chunk({dim: size for dim, size in chunks.items() if dim in campaign.dims})


@pytest.mark.parametrize("name", CAMPAIGNS)
def test_blocks_of_states_add_up_to_the_whole(name, request):
    whole = told(chamber.delay_profile, CAMPAIGNS[name], keep_outliers=True)
    assert whole[0].decay_time == pytest.approx(1e-6, rel=0.1)
    request.getfixturevalue("small_pieces")
    cut = told(chamber.delay_profile, CAMPAIGNS[name], keep_outliers=True)
    sums = ["power", "stirred_power", "states", "flags"]
    xr.testing.assert_allclose(cut[0][sums], whole[0][sums], rtol=1e-10, atol=0)
    for chunks in CHUNKS:
        lazy = chunked(CAMPAIGNS[name], chunks)
        assert_same(told(chamber.delay_profile, lazy, keep_outliers=True), cut)


def test_holes_in_every_state_are_bridged_about_the_mean_of_all(request):
    holed = without((np.arange(40), np.arange(40) * 5 + 9))
    whole = chamber.delay_profile(holed, keep_outliers=True)
    request.getfixturevalue("small_pieces")
    cut = told(chamber.delay_profile, holed, keep_outliers=True)
    assert cut[0].decay_time == pytest.approx(whole.decay_time.item(), rel=2e-3)
    assert cut[0].power.sum() == pytest.approx(whole.power.sum().item(), rel=1e-4)
    assert_same(told(chamber.delay_profile, holed.chunk(CHUNKS[0]), keep_outliers=True), cut)


@pytest.mark.usefixtures("small_pieces")
@pytest.mark.parametrize("chunks", CHUNKS[::2])
def test_the_chunks_change_no_figure(chunks):
    with collect():
        ports = chamber.simulate_chamber(30, 240, volume=20, rng=1).data
    ports["s21"][7, 50] = 30  # for the inspection to leave out
    fields = {name: abs(ports[one]) for name, one in (("ex", "s11"), ("ey", "s22"), ("ez", "s12"))}
    probes = xr.concat([ports.assign(fields), ports.assign(fields).roll(frequency=9)], "position")
    for work, campaign, options in (
        (chamber.decay_by_band, ports, {"bands": 2, "volume": 20}),
        (chamber.efficiency, ports, {"volume": 20}),
        (chamber.uniformity, ports[["s21"]], {}),
        (chamber.uniformity, probes[[*fields, "s21"]], {"forward_power": 1}),
    ):
        assert_same(told(work, campaign.chunk(chunks), **options), told(work, campaign, **options))
    lazily, at_once = (told(chamber.decay_time, one)[0] for one in (ports.chunk(chunks), ports))
    assert lazily.value == pytest.approx(at_once.value, rel=1e-10)
    assert "left-out" in [caveat.code for caveat in lazily.caveats]


class Counted:
    """An array that counts the values which are read from it."""

    def __init__(self, values):
        self.values, self.shape, self.dtype, self.ndim = values, values.shape, values.dtype, 2
        self.read, self.lock = 0, threading.Lock()

    def __getitem__(self, key):
        with self.lock:
            self.read += self.values[key].size
        return self.values[key]


@pytest.mark.usefixtures("small_pieces")
def test_the_decay_of_all_bands_reads_the_data_once_and_no_piece_is_large(monkeypatch):
    source, sizes, loaded = Counted(SWEEPS), [], tasks._loaded
    monkeypatch.setattr(tasks, "_loaded", lambda one: sizes.append(np.size(one)) or loaded(one))
    lazy = run().copy(data={"s21": dask.array.from_array(source, (8, 40), name=False)})
    found = chamber.decay_by_band(lazy, bands=2, keep_outliers=True)
    assert found.decay_time.values == pytest.approx(1e-6, rel=0.1)
    assert source.read == SWEEPS.size
    assert 1700 / 2 < max(sizes) <= 1700


@pytest.mark.usefixtures("small_pieces")
def test_a_bad_reading_in_a_late_piece_is_refused():
    values = SWEEPS.copy()
    values[33, 200] = np.inf
    bad = run().copy(data={"s21": values}).chunk(CHUNKS[0])
    with pytest.raises(InputError, match=r"s21\[33, 200\] is inf"):
        chamber.decay_time(bad, (HERTZ[50], HERTZ[-1]), keep_outliers=True)
    values = abs(SWEEPS)
    values[33, 200] = -1
    bad = run().copy(data={"s21": values}).rename(s21="ex").chunk(CHUNKS[0])
    with pytest.raises(InputError, match="ex has negative"):
        chamber.uniformity(bad, keep_outliers=True)


@pytest.mark.usefixtures("small_pieces")
def test_pieces_end_where_chunks_do():
    def read(work):
        source = Counted(SWEEPS)
        chunks = dask.array.from_array(source, (4, 16), name=False)
        work(run().copy(data={"s21": chunks.map_blocks(np.array, dtype=complex)}))
        return source.read

    assert read(lambda lazy: chamber.decay_time(lazy, keep_outliers=True)) == SWEEPS.size
    band = read(lambda lazy: list(runs.by_block(len, lazy.s21.variable[:, 37:], "s21", 37)))
    assert band == SWEEPS[:, 32:].size
