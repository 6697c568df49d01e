import pytest

EXAMPLE = "radar historical --lunar-example"


def test_the_curves_of_chapter_5(answer, emcorr):
    found = answer(f"{EXAMPLE} --delay 1ms,3ms,12ms")
    values = {name: entry["value"] for name, entry in found["results"].items()}
    expected = [0.04000000064, 1.2119627096838956e-20, 7.14687417387132e-26]  # reference values
    assert values["direct"] == pytest.approx(expected, rel=1e-9, abs=0)
    assert (values["region"], values["trusted"]) == (["nose", "mid", "tail"], [True, False, False])
    assert (values["limit_convergence"], values["limit_far_radar"]) == ("holds", "not checked")
    assert len(values["findings"]) == 4
    assert [caveat["code"] for caveat in found["caveats"]] == ["historical"]
    assert "-251.46" in emcorr(f"{EXAMPLE} --delay 12ms").stdout


def test_every_number_can_be_given(results):
    found = results(
        "radar historical --radius 1700km --rms-height 1m --correlation-length 25km --pulse "
        "2ms --permittivity 2.25 --frequency 425MHz --cap 60 --distance 3400km --delay 6.5ms"
    )
    assert found["direct"] == pytest.approx([0.012178707096304352], rel=1e-9)
    assert (found["limit_far_radar"], found["limit_far_radar_value"]) == ("fails", 0.5)


@pytest.mark.parametrize("more", ["--pulse rectangular:2ms", "--nose 0.04"])
@pytest.mark.parametrize(("distance", "ratio"), [("inf", 0), ("1au", 1.7e6 / 1.495978707e11)])
def test_options_read_as_in_the_other_commands(results, more, distance, ratio):
    found = results(f"{EXAMPLE} {more} --distance {distance}")
    assert found["limit_far_radar_value"] == pytest.approx(ratio)


def test_a_sweep_that_meets_the_end_of_the_pulse(results):
    found = results(f"{EXAMPLE} --wavelength 68cm --delay 0:14ms:15")
    assert found["region"][:4] == ["before", "nose", "nose", "mid"]


def test_the_lunar_inversion(results, emcorr):
    found = results(f"{EXAMPLE} --nose -16.56dB --cross-ratio -12dB --rms-height 1m")
    assert found["permittivity"] == pytest.approx(1.82, abs=1e-3)
    n = found["permittivity"] ** 0.5
    assert found["slope"] ** 4 == pytest.approx(10**-1.2 * n**2 / 124 / (n + 1) ** 2)
    assert found["mended_slope"] > found["slope"]
    assert found["limit_convergence"] == "fails"
    assert "slope" not in results("radar historical --nose 0.04")
    assert "[historical]" in emcorr("radar historical --nose 0.04 --strict", code=4).stderr


@pytest.mark.parametrize(("more", "plots"), [("", 4), ("--nose 0.04", 3), ("--permittivity 1", 4)])
def test_files(emcorr, folder, more, plots):
    emcorr(f"{EXAMPLE} {more} --report a.html --output a.csv")
    page = (folder / "a.html").read_text("utf-8")
    assert page.count("<svg") == plots
    assert "chapter 5" in page
    assert "limit_convergence" in (folder / "a.csv").read_text("utf-8")


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("--radius 1km", "Give --rms-height, --correlation-length"),
        ("--lunar-example --pulse 20ms", "Shorten the pulse"),
        ("--lunar-example --pulse gaussian:1ms", "rectangular"),
        ("--nose 0.04 --pulse 1ms", "--pulse cannot go"),
        ("--lunar-example --cross-ratio -12dB", "needs --nose"),
        ("--nose 0.04 --permittivity 3", "--permittivity cannot go with --nose"),
        ("--nose -14", "from 0 to 1"),
        ("--nose 0", "above 0"),
        ("--nose 0.04 --permeability 2-1j", "real"),
    ],
)
def test_bad_usage(answer, more, words):
    assert words in answer(f"radar historical {more}", code=2)["error"]["message"]
