"""Units and scales of a pattern that stand elsewhere than in its headings, or nowhere."""

import numpy as np
import pytest

from emcorr import InputError, io
from emcorr.core import caveats


def read(saved, text, **options):
    with caveats.collect() as raised:
        return io.read_pattern(saved(text), **options), [caveat.code for caveat in raised]


@pytest.mark.parametrize(
    "text",
    [
        "theta,gain\n0,40\n45,25\n90,10\n180,0",
        "theta,gain\n0,8\n30,6\n60,1\n90,0\n120,0\n150,0\n180,0",
        "Gain in dBi\ntheta,gain\n0,2.1\n45,1\n90,0.2",
        "theta,power\n0,2.1\n45,1\n90,0.2\n# all values in dB",
    ],
)
def test_positive_levels_are_not_taken_for_ratios_in_silence(saved, text):
    assert read(saved, text)[1] == ["pattern-scale"]
    assert read(saved, text, scale="db")[1] == []


@pytest.mark.parametrize("q", [0.5, 1, 2, 3, 10, 100])
def test_the_true_gain_of_an_element_raises_no_doubt(saved, q):
    theta = np.arange(181)
    gain = 2 * (q + 1) * np.cos(np.radians(theta)).clip(0) ** q
    rows = "\n".join(f"{angle},{value}" for angle, value in zip(theta, gain, strict=True))
    assert read(saved, f"theta,gain\n{rows}")[1] == []


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("theta,gain\n0°,3 dBi\n90°,1 dBi", {}),
        (",,theta\\phi dB,0,90,180,270\n,,0,3,3,3,3\n,,90,1,1,1,1", {}),
        (",,0,0,3\n,,90,0,1", {"scale": "db"}),
        ("theta,gain phi=0,gain phi=90\ndeg,dB,dB\n0,3,3\n90,2,1", {}),
        (f"theta,gain (dB)\n0,3\n{np.pi / 2},1", {"unit": "rad"}),
        (f"theta\\phi (rad) dB,0,1.5,3,4.5\n0,3,3,3,3\n{np.pi / 2},1,1,1,1", {}),
        (f"theta\\phi dB,0,1.5,3,4.5\n0,3,3,3,3\n{np.pi / 2},1,1,1,1", {"unit": "rad"}),
    ],
)
def test_units_in_cells_in_a_row_and_as_a_keyword(saved, text, options):
    pattern, raised = read(saved, text, **options)
    assert (pattern.theta[-1], pattern.power[-1]) == pytest.approx((np.pi / 2, 10**0.1), rel=1e-14)
    assert raised == []


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("theta (deg),gain (dB)\n0,3\n90,1", {"unit": "rad"}, "is in deg, but --unit"),
        ("theta\\phi dB,0,1.5,3,4.5\n0,3,3,3,3\n1.5,1,1,1,1", {}, "as if in radians"),
    ],
)
def test_angles_in_doubt_are_refused(saved, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(saved, text, **options)


def test_the_columns_that_were_used_are_reported(saved):
    pattern, _ = read(saved, "el,phi,Gain (dBi)\n90,0,3\n0,0,1")
    assert pattern.columns == {"elevation": "el", "phi": "phi", "pattern": "Gain (dBi)"}
