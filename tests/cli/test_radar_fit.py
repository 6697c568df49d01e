import shutil
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from oracles import measured_echoes as oracle

from emcorr import InputError, io, radar, report
from emcorr.core import caveats
from emcorr.radar.scattering import closed
from emcorr.report import fits

EXAMPLE = Path(__file__).parents[2] / "examples" / "backscatter.csv"
RADIUS, DISTANCE = 1737.4e3, 1e13  # so far that the oracle's far sphere holds
LAW = oracle.law("gaussian", 0.09, 30)


@pytest.fixture(autouse=True)
def tables(folder):
    shutil.copy(EXAMPLE, folder / "angle.csv")
    watts = 500 * 1e8 * 0.25**2 / (4 * np.pi) ** 3 / DISTANCE**4  # for 1 m²
    time, shift = np.arange(-10, 60) * 20e-6, np.linspace(-12, 12, 97)
    echo = oracle.in_delay(LAW, RADIUS, time, 50e-6) + 1e9
    save("delay.csv", "delay (us),power (dBm)", time * 1e6, 10 * np.log10(echo * watts) + 30)
    density = oracle.in_doppler(LAW, RADIUS, shift, 10) + 1e9
    save("doppler.csv", "Doppler (Hz),cross-section (m2/Hz)", shift, density)


def save(name, header, *columns):
    np.savetxt(name, np.transpose(columns), delimiter=",", header=header, comments="")


def codes(document):
    return {caveat["code"] for caveat in document["caveats"]}


def test_one_row_in_the_table_of_laws_adds_a_law_to_every_command(answer, monkeypatch):
    def shape(theta, roughness):
        return 2 * roughness / (1 + roughness * np.sin(theta) ** 2) ** 3

    row = closed.ClosedLaw(shape=shape, title="the cubic law", account="A made-up law.")
    monkeypatch.setitem(closed.LAWS, "cubic", row)
    law = "--law cubic:40 --reflectivity 0.1"
    table = answer(f"radar backscatter {law}")["results"]
    theta, sigma0 = (np.array(table[name]["value"]) for name in ("theta", "sigma0"))
    assert_allclose(sigma0, 0.1 * shape(theta, 40))
    whole = answer(f"radar echo {law} --radius 1m")["results"]["cross_section"]["value"]
    assert whole == pytest.approx(np.pi * table["albedo"]["value"])
    save("cubic.csv", "theta (rad),sigma0 (linear)", theta, sigma0)
    found = answer("radar fit cubic.csv")["results"]
    assert (found["law"]["value"], found["roughness"]["value"]) == ("cubic", pytest.approx(40))


def test_the_example_gives_the_law_that_made_it(answer):
    found = answer("radar fit angle.csv")["results"]
    assert (found["law"]["value"], found["likelihood"]["value"]) == (
        "hagfors+cos+diffuse",
        "speckle",
    )
    for name, truth in (("reflectivity", 0.08), ("roughness", 70), ("diffuse_amplitude", 0.02)):
        assert found[name]["low"] < truth < found[name]["high"]
        assert found[f"{name}_by_law"]["value"][0] == found[name]["value"]
    assert len(found["laws"]["value"]) == len(found["score_by_law"]["value"]) == 14
    assert found["rms_slope"]["value"] is None


def test_the_table_the_files_and_the_report(emcorr, folder):
    files = "--report fit.html --output laws.csv --curves curves.csv"
    text = emcorr(f"radar fit angle.csv --law hagfors+cos+diffuse,gaussian {files}").stdout
    assert text.index("Of 2 laws, Hagfors's law times cos θ") < text.index("reflectivity")
    page = (folder / "fit.html").read_text(encoding="utf-8")
    assert page.index("Findings") < page.index("Results") < page.index("Residuals")
    assert page.count("<svg") == 5
    assert len((folder / "laws.csv").read_text(encoding="utf-8").splitlines()) == 3
    curves = np.loadtxt("curves.csv", delimiter=",", skiprows=1)
    assert np.std(10 * np.log10(curves[:, 1] / curves[:, 2])) == pytest.approx(0.47, abs=0.01)


def test_options_for_the_scatter(results):
    line = "radar fit angle.csv --law hagfors+cos+diffuse"
    assert results(line, "--unweighted")["likelihood"] == "decibels"
    few, many = (results(line, "--looks", looks)["p_value_by_law"][0] for looks in (100, 1000))
    assert many < 1e-6 < 0.1 < few


def test_watts_are_calibrated_by_the_radar_equation(answer, folder):
    line = f"radar fit delay.csv --law gaussian --radius {RADIUS}m --distance {DISTANCE}m"
    line += " --pulse gaussian:50us"
    bare = answer(line, "--report", "fit.html")
    assert bare["results"]["permittivity"]["value"] is None
    assert bare["results"]["rms_slope"]["value"] == pytest.approx(30**-0.5, rel=1e-3)
    assert codes(bare) == {"uncalibrated"}
    assert "no absolute scale" in (folder / "fit.html").read_text(encoding="utf-8")
    found = answer(f"{line} --power 500W --gain 40dBi --wavelength 25cm --strict")["results"]
    assert found["permittivity"]["value"] == pytest.approx((1.3 / 0.7) ** 2, rel=2e-3)


@pytest.mark.parametrize("limb", ["--limb-doppler 10Hz", f"--spin {5 / RADIUS} --wavelength 1m"])
def test_a_spectrum_with_a_limb(results, limb):
    found = results(f"radar fit doppler.csv --law gaussian --radius {RADIUS}m {limb}")
    assert_allclose([found["reflectivity"], found["roughness"]], [0.09, 30], rtol=2e-3)


def test_a_preset_spin_is_never_used_in_silence(answer):
    moon = answer("radar fit doppler.csv --target moon --frequency 1GHz --report fit.html")
    assert codes(moon) == {"widths-only"}
    assert moon["results"]["rms_slope"]["value"] is None
    venus = answer("radar fit doppler.csv --target venus --frequency 1.4GHz --law gaussian")
    assert "spin-assumed" in codes(venus)


def test_relative_sigma0_against_delay(results):
    cos = np.cos(np.linspace(0, 0.4, 12))
    delay = 2 * RADIUS / oracle.LIGHT * (1 - cos)
    save("rel.csv", "delay_s,relative sigma0 (linear)", delay, LAW(cos) / LAW(cos[0]))
    found = results(f"radar fit rel.csv --radius {RADIUS}m --law gaussian")
    assert (found["roughness"], found["reflectivity"]) == (pytest.approx(30), None)


@pytest.mark.parametrize(
    ("line", "code", "message"),
    [
        ("absent.csv", 3, "absent.csv"),
        ("angle.csv --law lambert", 2, "no law that can be fitted"),
        ("angle.csv --pulse 1us", 2, "--pulse plays no part"),
        ("angle.csv --looks 3 --unweighted", 2, "not both"),
        ("angle.csv --max-angle 1", 3, "angle.csv: hagfors has 2 parameters"),
        ("angle.csv --curves angle.csv", 2, "would overwrite"),
        ("angle.csv --law gaussian --strict", 4, "poor-fit"),
        ("delay.csv", 2, "needs --target"),
        ("delay.csv --target moon --origin 3Hz", 2, "no known unit of time"),
        ("delay.csv --target moon --power 1kW", 2, "needs --pulse"),
        ("delay.csv --target moon --pulse 1us --power 1kW", 2, "need the frequency"),
        ("doppler.csv --target moon --power 1kW", 2, "gives W, dBW or dBm"),
    ],
)
def test_refusals(emcorr, line, code, message):
    assert message in " ".join(emcorr(f"radar fit {line}", code=code).stderr.split())


def test_the_figures_show_the_readings_and_their_residuals():
    echo = io.read_echo("angle.csv")
    with caveats.collect():
        found = radar.fit(sigma0=echo.values, theta=echo.theta, laws="hagfors+cos")
    level = 10 * np.log10(echo.values)
    dots, curve = report.plot_fit(found, Figure().add_subplot()).lines
    assert_allclose(dots.get_xydata(), np.c_[np.degrees(echo.theta), level])
    left = report.plot_residuals(found, Figure().add_subplot()).lines[-1].get_ydata()
    assert_allclose(left, level - np.interp(dots.get_xdata(), *curve.get_data()), atol=0.01)
    with pytest.raises(InputError, match=r"result of radar\.fit"):
        report.plot_fit(echo)


# For each wavelength: C and |R₀|² of the first four rows; then the rms in dB and the permittivity
# of hagfors+diffuse, hagfors+cos+diffuse and exponential+diffuse. From an independent fit.
MOON = {
    "68cm": (102, 0.0680, [2.3, 0.42, 0.43], [2.08, 2.81, 2.60]),
    "23cm": (66, 0.0665, [2.0, 0.24, 0.33], [1.95, 2.75, 2.44]),
    "3p8cm": (26, 0.060, [1.0, 0.29, 0.36], [1.73, 2.43, 2.08]),
}


@pytest.mark.parametrize("wavelength", MOON)
def test_the_lunar_table(results, shared, wavelength):
    c, reflectivity, rms, permittivity = MOON[wavelength]
    path = shared / "data/radar/moon_backscatter_lincoln1967.csv"
    line = f"radar fit {path} --column sigma0=sigma0_db_{wavelength}"
    near = results(f"{line} --law hagfors --max-angle 25")
    assert near["roughness"] == pytest.approx(c, abs=0.5)
    assert near["reflectivity"] == pytest.approx(reflectivity, abs=1e-4)
    found = results(line)
    names = ("hagfors+diffuse", "hagfors+cos+diffuse", "exponential+diffuse")
    rows = [found["laws"].index(name) for name in names]
    assert_allclose(np.take(found["rms_db_by_law"], rows), rms, rtol=0.03, atol=0.015)
    assert_allclose([found["permittivity_by_law"][i] for i in rows], permittivity, atol=0.01)


def test_the_lunar_hurst_exponent_moves_with_the_cosine(results, shared):
    path = shared / "data/radar/moon_backscatter_lincoln1967.csv"
    laws = "--law fractional-brownian+cos+diffuse --law fractional-brownian+diffuse"
    found = results(f"radar fit {path} --column sigma0=5 {laws}")
    assert_allclose(found["hurst_by_law"], [0.59, 0.90], atol=0.005)


def test_the_ocean(answer, shared):
    path = shared / "data/radar/gpm_ku_ocean_sigma0.csv"
    entries = answer(f"radar fit {path} --column sigma0=7 --max-angle 15.3")["results"]
    found = {name: entry["value"] for name, entry in entries.items()}
    # Beyond 15° nothing was seen, but a diffuse term cannot exceed the σ⁰ of 3 that is found there.
    assert 0.5 < entries["albedo"]["low"] < entries["albedo"]["high"] < 1 + 2 * 3
    gaussian, hagfors = map(found["laws"].index, ("gaussian", "hagfors"))
    assert found["row_count"] == 512
    assert found["reflectivity_by_law"][gaussian] == pytest.approx(0.647, abs=5e-4)
    assert found["roughness_by_law"][gaussian] == pytest.approx(26.4, abs=0.05)
    assert found["reflectivity_by_law"][hagfors] == pytest.approx(1.17, abs=0.005)
    assert found["permittivity_by_law"][hagfors] is None
    assert "unphysical" in found["caveats_by_law"][hagfors]


def test_moonbounce_gives_widths_and_no_slope(answer, shared):
    path = shared / "data/radar/moonbounce_10ghz/doppler_spectrum.csv"
    document = answer(f"radar fit {path} --column power=mean --scale linear")
    found = {name: entry["value"] for name, entry in document["results"].items()}
    assert_allclose([found["width_50"], found["width_80"]], [12.8, 27.4], rtol=0.02)
    assert (found["rms_slope"], codes(document)) == (None, {"widths-only"})


@pytest.mark.parametrize(
    ("unit", "noise"), [("mW", "0.002"), ("mW", "-56.9897dBW"), ("dBm", "-26.9897dB")]
)
def test_the_noise_is_in_the_unit_of_the_table(results, unit, noise):
    degrees = np.arange(30.0)
    power = LAW(np.cos(np.radians(degrees))) + 0.002
    save("n.csv", f"angle,power ({unit})", degrees, power if unit == "mW" else 10 * np.log10(power))
    found = results(f"radar fit n.csv --law gaussian --noise={noise}")
    assert found["roughness"] == pytest.approx(30, rel=1e-4)


@pytest.mark.parametrize(
    ("noise", "message"), [("-140", "as in -140dB"), ("3", "as in 3dB"), ("3dBsm", "no unit that")]
)
def test_a_noise_that_could_be_misread_is_refused(emcorr, noise, message):
    said = emcorr(f"radar fit delay.csv --target moon --noise={noise}", code=2).stderr
    assert message in " ".join(said.split())


@pytest.mark.parametrize(
    "law", ["hagfors+cos+diffuse", "exponential+diffuse", "fractional-brownian+cos"]
)
def test_the_options_that_a_fit_prints_predict_its_curve(emcorr, results, law):
    text = emcorr(f"radar fit angle.csv --law {law} --noise 0 --curves curves.csv").stdout
    options = text.partition("echo or backscatter:\n")[2].splitlines()[0]
    theta, _, fitted = np.loadtxt("curves.csv", delimiter=",", skiprows=1)[:8].T
    angles = ",".join(f"{angle}rad" for angle in theta)
    assert_allclose(
        results(f"radar backscatter {options} --theta {angles}")["sigma0"], fitted, 2e-3
    )


def test_bare_numbers_get_their_own_scale_and_the_advice_for_their_axis(emcorr):
    time = np.arange(-10, 60) * 20e-6
    echo = oracle.in_delay(LAW, RADIUS, time, 50e-6)
    save("bare.csv", "delay (s),left,right", time, time, 250 * echo / echo.max() + 14)
    given = "--column power=right --scale linear --pulse gaussian:50us --origin 0s --law gaussian"
    text = " ".join(emcorr(f"radar fit bare.csv --radius {RADIUS}m {given}").stdout.split())
    assert "power (right) against delay" in text
    assert "noise floor 14 " in text
    assert "--resolution" not in text
    assert "To predict" not in text


def test_a_fit_near_the_peak_counts_its_impossible_laws_and_owns_to_extrapolating(emcorr):
    theta = np.radians(np.arange(19))
    speckle = np.random.default_rng(1).gamma(400, 1 / 400, theta.size)
    save("sea.csv", "theta (rad),sigma0 (linear)", theta, speckle * 8 * LAW(np.cos(theta)))
    text = emcorr("radar fit sea.csv --law gaussian,hagfors,hagfors+diffuse").stdout
    assert text.count("unphysical") == 2
    assert "2 of the laws would need a reflectivity above 1" in text
    assert "extrapolated past 18°" in text


def test_a_wild_law_does_not_set_the_scale_of_the_others():
    echo = io.read_echo(EXAMPLE)
    with caveats.collect():
        found = radar.fit(
            sigma0=echo.values, theta=echo.theta, laws=["hagfors+cos+diffuse", "gaussian"]
        )
    ax = Figure().subplots()
    fits.draw_by_law(found, "reflectivity", "", "", 1, ax)
    assert found["gaussian"].reflectivity.value > 0.3 > 0.2 > ax.get_xlim()[1]
    assert ax.lines[-1].get_marker() == ">"
