"""The method of moments, against nec2c, fields integrated here, and the laws of networks."""

import shutil
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles.wires import ANTENNAS, ETA, far_field, induced_emf, nec2c, sphere
from scipy import integrate

from emcorr.antenna import Wires
from emcorr.antenna.wires import mesh
from emcorr.antenna.wires.reaction import reaction
from emcorr.core import caveats
from emcorr.core.errors import InputError

needs_nec = pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")
HIGH_IMPEDANCE = {"short dipole", "full-wave dipole"}
ORIGIN, PAIR = [[0, 0, 0]], [[0, 0, 0], [0.05, 0, 0]]


@pytest.fixture(autouse=True)
def raised():
    with caveats.collect() as collected:
        yield lambda: {caveat.code for caveat in collected}


def antenna(name, **keywords):
    *arguments, loads = ANTENNAS[name]
    return Wires(*arguments, **{"loads": loads, "wavelength": 1} | keywords)


def field_of(wires, theta, phi):
    currents = [wires.current(i) for i in range(len(wires.centres))]
    return far_field(wires.centres, currents, theta, phi)


@needs_nec
@pytest.mark.parametrize("name", ANTENNAS)
def test_against_nec2c(name, raised):
    *arguments, loads = ANTENNAS[name]
    wires = antenna(name)
    z, gain = nec2c(*arguments, loads=loads, segments=wires.segments + 1)
    ours = 10 * np.log10(wires.directivity(np.pi / 2) * wires.efficiency())
    assert ours == pytest.approx(gain[0], abs=0.1)
    resistance = wires.active_impedance().real
    assert ("feed-gap" in raised()) == (name in HIGH_IMPEDANCE)
    assert resistance == pytest.approx(z[0].real, rel=0.02)


@needs_nec
@pytest.mark.parametrize("radius", [1e-7, 1e-3])
@pytest.mark.parametrize("length", [0.05, 0.25, 0.4, 0.55, 0.65, 0.75, 1.25, 1.6, 4.5])
def test_off_resonance_against_nec2c(length, radius):
    wires = Wires(ORIGIN, length, radius, wavelength=1)
    z = nec2c(ORIGIN, length, radius, 1, segments=wires.segments + 1)[0][0]
    assert wires.active_impedance().real == pytest.approx(z.real, rel=0.02)
    assert wires.active_impedance() == pytest.approx(z, rel=0.03)


def test_the_gap_stays_as_the_mesh_is_refined():
    default, fine, finer = (
        Wires(ORIGIN, 0.7, 1e-4, wavelength=1, segments=count) for count in (None, 320, 640)
    )
    assert default.gaps == finer.gaps == pytest.approx(0.7 / 60)
    assert fine.active_impedance() == pytest.approx(finer.active_impedance(), rel=0.003)
    assert default.active_impedance() == pytest.approx(finer.active_impedance(), rel=0.02)


def test_an_open_circuit_is_the_limit_of_the_network():
    z = Wires(PAIR, 0.47, 1e-3, wavelength=1).impedance_matrix()
    opened = Wires(PAIR, 0.47, 1e-3, [1, 0], loads=[0, 1e15], wavelength=1)
    assert opened.active_impedance() == pytest.approx([z[0, 0]], rel=1e-10)
    assert opened.feed_currents()[1] * 1e15 == pytest.approx(-z[0, 1] / z[0, 0], rel=1e-9)


@pytest.mark.parametrize("height", [0, 0.1])
def test_large_blocks_are_filled_in_parts(height, monkeypatch):
    wires = Wires([[0, 0, 0], [0.3, 0, height]], [5, 6], 1e-4, wavelength=1, segments=400)
    whole = wires._mesh.matrix(1.0)
    monkeypatch.setattr(mesh, "_ENTRIES_AT_ONCE", 3000)
    tracemalloc.start()
    parts, peak = wires._mesh.matrix(1.0), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert abs(parts - whole).max() < 1e-10 * abs(whole).max()
    assert peak < 1.25 * whole.nbytes


@needs_nec
def test_a_band_against_nec2c():
    ratios = np.linspace(0.95, 1.03, 9)
    z, gain = nec2c(*ANTENNAS["Yagi of 3"][:4], ratios=ratios)
    wires = antenna("Yagi of 3", wavelength=1 / ratios)
    assert wires.active_impedance().real == pytest.approx(z.real, rel=0.02)
    assert 10 * np.log10(wires.directivity(np.pi / 2)) == pytest.approx(gain, abs=0.1)


def test_reference_values_for_wires_with_no_end_caps_and_no_gap(raised):
    for name, expected in (("half-wave dipole", 85.83 + 45.75j), ("Yagi of 3", 31.39 + 2.84j)):
        z = antenna(name, segments=42, gaps=0, end_caps=False).active_impedance()
        assert z == pytest.approx([expected], abs=0.008)
    assert not raised()


@pytest.mark.parametrize(
    ("gap", "height", "scale"), [(0.2, 0, 1), (0.02, 0, 1e-3), (0, 0.1, 1), (0.2, 0.1, 1e-3)]
)
def test_against_a_matrix_filled_by_quadrature(gap, height, scale):
    centres, lengths = scale * np.array([[0, 0, 0], [0.1, 0, height]]), scale * np.array([0.5, 0.4])
    radius = 1e-6 * scale
    bases = [(0, 0, 0.5), *((0.1, height + z, 0.2) for z in (-0.1, 0, 0.1))]
    bases, matrix = scale * np.array(bases), np.empty((4, 4), complex)
    for i, j in zip(*np.triu_indices(4), strict=True):
        (x1, z1, l1), (x2, z2, l2) = bases[i], bases[j]
        z = induced_emf(l1, l2, abs(x1 - x2) or radius, z2 - z1)
        matrix[i, j] = matrix[j, i] = z / np.sin(np.pi * l1) / np.sin(np.pi * l2)

    def mean(centre, length):
        def basis(t):
            arm = max(length / 2 - abs(t * gap - centre), 0)
            return np.sin(2 * np.pi * scale * arm) / np.sin(np.pi * scale * length)

        return integrate.quad(basis, -0.5, 0.5, points=[0])[0]

    taps = np.array([[mean(0, 0.5), 0, 0, 0], [0, *(mean(z, 0.2) for z in (-0.1, 0, 0.1))]])
    load = 30 * scale**2 - 20j
    matrix += load * np.outer(taps[1], taps[1])
    expected = np.linalg.inv(taps @ np.linalg.solve(matrix, taps.T))
    keywords = {"loads": [0, load], "segments": [2, 4], "gaps": gap * scale, "end_caps": False}
    wires = Wires(centres, lengths, radius, wavelength=1, **keywords)
    assert wires.impedance_matrix() == pytest.approx(expected, rel=1e-8)
    assert wires.impedance_matrix().real == pytest.approx(expected.real, rel=1e-7, abs=0)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.booleans(), st.sampled_from([1, 0.01]))
def test_the_power_balances_and_the_peak_is_the_highest(seed, level, scale):
    rng = np.random.default_rng(seed)
    centres = rng.uniform(0, 1, (4, 3)) * [0.1, 1, 1 - level] + np.outer(range(4), [0.2, 0, 0])
    voltages = (rng.normal(size=4) + 1j * rng.normal(size=4)) * [1, 0, 1, 0]
    loads = rng.uniform(0, 30, 4) * scale**2 + 50j * rng.normal(size=4)
    sizes = centres * scale, rng.uniform(0.2, 1.4, 4) * scale, 1e-3 * scale
    wires = Wires(*sizes, voltages, loads=loads, wavelength=1, segments=[12, 16, 12, 20])
    theta, phi, rule = sphere()
    intensity = abs(field_of(wires, theta, phi)) ** 2 / (2 * ETA)
    power = 4 * np.pi * (rule * intensity).sum()
    supplied = np.vdot(wires.feed_currents(), voltages).real / 2
    assert wires.radiated_power() == pytest.approx(power, rel=1e-6, abs=0)
    assert wires.efficiency() == pytest.approx(power / supplied, rel=1e-6)
    directivity = 4 * np.pi * intensity / power
    assert wires.directivity(theta, phi) == pytest.approx(directivity, rel=1e-6)
    beam = wires.beam()
    toward = np.array([[beam.peak_theta, np.pi - beam.peak_theta], beam.peak_phi + np.r_[0, np.pi]])
    front, back = 2 * np.pi / ETA * abs(field_of(wires, *toward)) ** 2 / power
    assert beam.peak_directivity == pytest.approx(front, rel=1e-6)
    assert front >= directivity.max() * (1 - 1e-9)
    assert beam.peak_front_to_back == pytest.approx(front / back, rel=1e-6)
    z = wires.impedance_matrix()
    assert z == pytest.approx(z.T)
    assert z @ wires.feed_currents()[::2] == pytest.approx(voltages[::2])


def test_the_envelope_correlation_is_that_of_the_embedded_patterns():
    ends = np.array([50, 75 - 20j])
    theta, phi, rule = sphere()
    arguments = ANTENNAS["loaded echelon"][:3]
    f, g = (
        field_of(Wires(*arguments, v, loads=[ends[0], 20, ends[1]], wavelength=1), theta, phi)
        for v in ([1, 0, 0], [0, 0, 1])
    )
    expected = abs((rule * f.conj() * g).sum()) ** 2
    expected /= (rule * abs(f) ** 2).sum() * (rule * abs(g) ** 2).sum()
    wires = Wires(*arguments, [1, 0, 0], loads=[0, 20, 0], ports=[0, 2], wavelength=1)
    matrix = np.array([[1, expected], [expected, 1]])
    assert wires.envelope_correlation(termination=ends) == pytest.approx(matrix, abs=1e-9)


def test_with_no_loss_the_correlation_follows_from_the_s_parameters():
    wires = antenna("3 × 3 array")
    s = wires.scattering_matrix(reference_impedance=70)
    radiated = np.eye(9) - s.conj().T @ s  # Blanch, Romeu and Corbella
    expected = abs(radiated) ** 2 / np.outer(radiated.diagonal(), radiated.diagonal()).real
    assert wires.envelope_correlation(termination=70) == pytest.approx(expected, abs=1e-9)


def test_batches_equal_their_cases():
    geometry, waves = ANTENNAS["Yagi of 3"][:3], np.array([0.9, 1.1])
    voltages, loads = (
        np.array([[0, 1, 0], [1j, 2, 0], [1, 0, 0]]),
        np.array([[0, 0, 9], [5j, 0, 0]]),
    )
    batch = Wires(*geometry, voltages[:, None, None], loads=loads[:, None], wavelength=waves)
    assert batch.shape == (3, 2, 2)
    calls = [
        Wires.active_impedance,
        Wires.efficiency,
        Wires.envelope_correlation,
        lambda wires: wires.current(2)[1],
        lambda wires: wires.front_to_back(1, 2),
        lambda wires: wires.beam().peak_directivity,
    ]
    found = [call(batch) for call in calls]
    for i, j, k in [(0, 0, 1), (1, 1, 0), (2, 0, 0)]:
        one = Wires(*geometry, voltages[i], loads=loads[j], wavelength=waves[k], ports=[0, 1])
        for call, values in zip(calls, found, strict=True):
            assert values[i, j, k] == pytest.approx(call(one))


def test_equal_peaks_give_the_first_direction():
    beam = antenna("half-wave dipole").beam()
    assert (beam.peak_theta, beam.peak_phi, beam.peak_front_to_back) == pytest.approx(
        (np.pi / 2, 0, 1)
    )
    beam = Wires([[0, 0, 0], [0.5, 0, 0]], 0.47, 1e-3, wavelength=1).beam()
    assert beam.peak_phi == pytest.approx(np.pi / 2)


@pytest.mark.parametrize(
    ("code", "changes"),
    [
        ("thick-wire", {"radii": 0.02}),
        ("close-wires", {"centres": [[0, 0, 0], [0.003, 0, 0]]}),
        ("long-segments", {"segments": 4}),
        ("short-segments", {"segments": 300}),
        ("impedance-not-converged", {"lengths": 0.6, "radii": 0.008}),
        ("pattern-not-converged", {"centres": PAIR, "voltages": [1, 0], "segments": 4}),
        ("peak-skipped", {"centres": [[0, 0, 0], [5000, 0, 0]]}),
    ],
)
def test_caveats(code, changes, raised):
    keywords = {"centres": ORIGIN, "lengths": 0.47, "radii": 1e-3, "wavelength": 1} | changes
    wires = Wires(**keywords)
    wires.active_impedance()
    assert np.isnan(wires.beam().peak_directivity) == (code == "peak-skipped")
    assert code in raised()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"centres": [[0, 0, 0], [0.002, 0, 0.3]]}, "Wires 1 and 2 .* touch"),
        ({"centres": [[0, 0, 0], [0, 0, 0.47]]}, "touch"),
        ({"centres": np.outer(range(400), [1, 0, 0])}, "8,000 unknowns"),
        ({"centres": np.outer(range(2000), [1, 0, 0])}, "number of wires"),
        ({"centres": [0, 0, 0]}, r"shape \(n, 3\)"),
        ({"lengths": [1, 2]}, "one number or 1"),
        ({"segments": 41}, "even"),
        ({"gaps": -0.01}, "from 0 to half the length"),
        ({"gaps": 0.3}, "from 0 to half the length"),
        ({"centres": [[0, 0, 0], [0, 0, 0.4705]]}, "tips within a radius"),
        ({"segments": 2, "lengths": 1}, "Raise --segments"),
        ({"wavelength": 1e9}, "Check the units"),
        ({"wavelength": []}, "is empty"),
        ({"voltages": 0}, "nothing radiates"),
        ({"loads": -5}, "negative resistance"),
        ({"ports": [1]}, "from 0 to 0"),
        ({"ports": [0, 0]}, "each once"),
        ({"centres": [[0, 0, 0], [1, 0, 0]], "ports": [0]}, "has a voltage"),
        ({"wavelength": np.ones(10**6)}, "number of cases"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(InputError, match=words):
        Wires(**{"centres": ORIGIN, "lengths": 0.47, "radii": 1e-3, "wavelength": 1} | changes)


@pytest.mark.parametrize(
    ("spacing", "other", "code"),
    [(0.006, 0.47, "close-wires"), (0.02, 0.5, "impedance-not-converged")],
)
def test_a_resistance_that_creeps_with_the_mesh_has_a_caveat(spacing, other, code, raised):
    given = [[0, 0, 0], [spacing, 0, 0]], [0.47, other], 1e-3, [1, 0]
    default = Wires(*given, wavelength=1).active_impedance().real
    assert raised() == {code}
    finer = Wires(*given, wavelength=1, segments=160).active_impedance().real
    assert abs(default / finer - 1) > 0.05


@pytest.mark.parametrize(
    ("rho", "height"), [(0.1, 0), (1.3, 0.4), (300, 2), (0, 3.3), (0.02, -3.2)]
)
def test_a_fine_mesh_of_unequal_wires_needs_few_quadratures(monkeypatch, rho, height):
    a, b, asked = 0.0101, 0.0093, []
    heights = height + b * np.arange(-150, 151) - a * np.arange(-150, 151)[:, None]
    monkeypatch.setattr(mesh, "reaction", lambda *x: asked.append(x[3].size) or reaction(*x))
    found = mesh._of_short(a, b, rho, heights)[::20, ::5]
    expected = reaction(a, b, rho, heights[::20, ::5])[0]
    assert sum(asked) < heights.size / 10
    assert found == pytest.approx(expected, rel=1e-10, abs=0)
    assert abs(found.real - expected.real).max() < 1e-11 * abs(expected.real).max()
