"""The CSV files of analysers, CITI files and scikit-rf's networks."""

import numpy as np
import pytest
import skrf
from analyser_files import SAMPLES, marks, write
from numpy.testing import assert_allclose, assert_array_equal
from skrf.networkSet import NetworkSet

from emcorr import InputError, io


def pna(headings, *rows, name="CH1_DATA"):
    return "\n".join(["!CSV A.01.01", "", f"BEGIN {name}", headings, *rows, "END", ""])


def citi(statements, *arrays):
    blocks = "".join(f"BEGIN\n{array}\nEND\n" for array in arrays)
    return f"CITIFILE A.01.00\n{statements}\n{blocks}"


def listing(*values):
    return "\n".join(["VAR_LIST_BEGIN", *map(str, values), "VAR_LIST_END", ""])


SWEEP = "VAR FREQ MAG 2\nDATA S[2,1] {}\n" + listing(1e9, 2e9)
RI = "Freq(Hz),S21(REAL),S21(IMAG)"
RS = "freq[Hz];re:Trc1_S21;im:Trc1_S21;"
COMPLEX = [
    pna("Freq(MHz),S21 Log Mag(dB),S21 Phase(°)", "1000,-20,90", "2000,0,180").encode("cp1252"),
    pna("Freq(Hz),S21 Lin Mag(U),S21 Phase(deg)", "1e9,0.1,90", "2e9,1,180"),
    pna('Freq(Hz),"A,1"(DB),S21 Real(U),S21 Imag(U)', "1e9,7,0,0.1", "2e9,7,-1,0"),
    pna(RI, "1e9,0,0.1", "2e9,-1,0").replace("END", "END,,").replace("\n\n", "\n,,\n"),
    pna(RI + ",remark", '"1e9","0","0,1",good', '"2e9","-1","0","bad, perhaps"'),
    pna(RI, "2e9,-1,0", name="CH2_DATA") + pna(RI, "1e9,0,0.1"),
    "freq[GHz] db:Trc1_S21 ang:Trc1_S21\n1 -20 90\n2 0 180\n",
    "ang:S21\tmag:S21\tfreq[Hz]\n90\t0,1\t1e9\n180\t1\t2e9",
    "freq[Hz];Trc1_S21[dB];Trc2_S21[°];\n1e9;-20;90;\n2e9;0;180;\n",
    f"{RS}re:Mem2[Trc1]_S21;im:Mem2[Trc1]_S21\n1e9;0;0.1;5;5\n2e9;-1;0;5;5\n",
    f"{RS}{RS}\n1e9;0;0.1;2e9;-1;0;\n",
    f"#\n{RS}\n1e9;0;0.1\n#\n{RS}\n2e9;-1;0\n".encode("utf-16"),
    citi(SWEEP.format("DBANGLE"), "-20, 90\n0, 180"),
    citi(SWEEP.format("MAGANGLE").lower(), "0.1,90\n# remark\n1,180"),
]


@pytest.mark.parametrize("text", COMPLEX, ids=range(len(COMPLEX)))
def test_complex_traces(tmp_path, text):
    campaign = io.read_campaign(write(tmp_path / "a.csv", text))
    assert list(campaign) == ["s21"]
    assert_array_equal(campaign.frequency, [1e9, 2e9])
    assert_allclose(campaign.s21, [[0.1j, -1]], 1e-15)


@pytest.mark.parametrize(
    ("text", "powers"),
    [
        (pna("Freq(Hz),S11(DB)", "1e9,-20"), {"power": 0.01}),
        (pna("Freq(Hz),S11(DB),S21(MAG)", "1e9,-20,0.5"), {"power_s11": 0.01, "power": 0.25}),
        ("! DATA Freq,S21\n! FREQ UNIT GHz\n! DATA UNIT dB\nBEGIN\n1,-30\nEND\n", {"power": 1e-3}),
        ("freq[Hz];db:Trc1_S21;\n1e9;-10;\n", {"power": 0.1}),
        (citi("VAR FREQ MAG 1\nDATA S21 MAG\n" + listing(1e9), "0.5"), {"power": 0.25}),
        (
            pna("Freq(Hz),S21(DB)", "1e9,-10") + pna("Freq(Hz),S22(DB)", "1e9,0", name="CH2"),
            {"power": 0.1, "power_s22": 1},
        ),
    ],
)
def test_a_magnitude_alone_is_a_power(tmp_path, text, powers):
    campaign = io.read_campaign(write(tmp_path / "a.csv", text))
    assert campaign.frequency.item() == 1e9
    assert {name: one.item() for name, one in campaign.items()} == pytest.approx(powers)


@pytest.mark.parametrize(
    "text",
    [
        pna(RI, "1e9,1,0", "2e9,2,0") + pna(RI, "1e9,3,0", "2e9,4,0"),
        citi(SWEEP.format("RI"), "1,0\n2,0") + citi(SWEEP.format("RI"), "3,0\n4,0"),
        citi("VAR state MAG 2\n" + listing(7, 5) + SWEEP.format("RI"), "1,0\n2,0\n3,0\n4,0"),
    ],
)
def test_repeated_sweeps_are_states(tmp_path, text):
    assert_array_equal(io.read_campaign(write(tmp_path / "a", text)).s21, [[1, 2], [3, 4]])


def test_outer_variables_of_citi(tmp_path):
    statements = f"VAR height MAG 2\nVAR angle MAG 3\n{listing(1, 1.5)}{listing(0, 120, 240)}"
    text = citi(statements + SWEEP.format("RI"), "\n".join(f"{n},0" for n in range(12)))
    campaign = io.read_campaign(write(tmp_path / "a.cti", text))
    assert_array_equal(campaign.s21, np.arange(12).reshape(2, 3, 2))
    assert campaign.position.values.tolist() == ["height=1", "height=1.5"]
    assert campaign.stir.attrs == {"units": "rad", "periodic": 1, "states": 3}


def test_citi_with_no_list_takes_the_given_frequencies(tmp_path):
    path = write(tmp_path / "a.cti", citi("VAR FREQ MAG 2\nDATA S RI", "1,0\n2,0"))
    assert np.isnan(io.read_campaign(path).frequency).all()
    assert_array_equal(io.read_campaign(path, frequency=[5, 6]).frequency, [5, 6])
    with pytest.raises(InputError, match="3 frequencies are given, but each state has 2"):
        io.read_campaign(path, frequency=[5, 6, 7])


def test_cw_sweeps(tmp_path):
    text = "!CW Freq: 2.4 GHz\n" + pna("Time(s),S21(DB)", "0,0", "0.5,-10")
    campaign = io.read_campaign(write(tmp_path / "a.csv", text))
    assert (campaign.frequency.item(), campaign.stir.values.tolist()) == (2.4e9, [0, 0.5])
    campaign = io.read_campaign(write(tmp_path / "b.csv", "trigger;db:Trc1_S21\n1;0\n2;-10\n"))
    assert_allclose(campaign.power, [[1], [0.1]])


@pytest.mark.parametrize(
    ("text", "message", "variable", "value"),
    [
        (pna('Freq(Hz),"A,1"(REAL),"A,1"(IMAG)', "1,2,3"), "no S-parameter", "A,1", 2 + 3j),
        (f"{RS}re:Trc2_S21;im:Trc2_S21\n1;2;3;4;5\n", "several traces", "Trc2", 4 + 5j),
        (pna(RI, "1,2,3") + pna(RI, "1,4,5", name="CH2_DATA"), "blocks", "CH2_DATA", 4 + 5j),
    ],
)
def test_what_could_be_read_two_ways_is_asked_for(tmp_path, text, message, variable, value):
    path = write(tmp_path / "a.csv", text)
    with pytest.raises(InputError, match=f"{message}.*--variable"):
        io.read_campaign(path)
    assert io.read_campaign(path, variable=variable).s21.item() == value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (pna(RI, "1,2,3", "2,3,4").removesuffix("END\n"), "line 6: the last block has no END"),
        (pna(RI, "1,2,3", "2,,4"), "line 6: found 2 values, but line 4 has 3"),
        (pna(RI, "1,2,3", "2,#DIV/0!,4"), r"line 6: found no number under 'S21\(REAL\)'"),
        (pna(RI, "1,2,3", "#VALUE!,3,4"), "line 6: the frequency is not a finite number"),
        (pna(RI, "1,2,3") + "2,3,4\n", "line 7: found '2,3,4' where headings"),
        (pna("Power(dBm),S21(DB)", "1,2"), "line 4: the sweep is over 'Power"),
        (pna("Freq(Hz),S21(DEG)", "1,2"), "line 4: S21 has neither a magnitude"),
        (f"{RS}\n1;2;3\n2;3", "line 3: found 2 values.*cut short"),
        (citi(SWEEP.format("RI"), "1,0"), r"line 9: S\[2,1\] has 1 points of the 2 declared"),
        (citi(SWEEP.format("RI"), "1,0\n2"), "line 11: each line here must hold 2"),
        (citi(SWEEP.format("RI"), "1,0\n2,0")[:-4], "line 11: the block has no END"),
        (citi("DATA S11 RI\n" + SWEEP.format("RI"), "1,0\n2,0"), "found 1 arrays .* 2 are"),
        (citi(SWEEP.format("RI").replace("S[", "Z["), "1,0\n2,0"), "no S-parameter"),
        (citi("VAR FREQ MAG 999999999\nSEG_LIST_BEGIN\nSEG 1 2 999999999"), "line 4: .*segment"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"a\.csv.*{message}"):
        io.read_campaign(write(tmp_path / "a.csv", text))


def network(mark, name=None, hertz=(1e9, 2e9)):
    frequency = skrf.Frequency.from_f(hertz, unit="Hz")
    return skrf.Network(frequency=frequency, s=[[[mark, 2], [3, 4]]] * len(hertz), name=name)


def test_a_network_equals_its_file():
    path, one = SAMPLES / "18_order" / "pos_1.s2p", skrf.Network()
    one.read_touchstone(str(path))
    for name, values in io.read_campaign(path).items():
        assert_array_equal(io.read_campaign(one)[name], values)


@pytest.mark.parametrize("gather", [list, iter, NetworkSet, lambda found: dict(enumerate(found))])
def test_networks_are_ordered_by_their_names(gather):
    campaign = io.read_campaign(gather([network(n, f"run_{n}deg") for n in (0, 120, 15)]))
    assert marks(campaign) == [0, 15, 120]
    assert_allclose(np.degrees(campaign.stir), [0, 15, 120])
    assert (campaign.s21 == 3).all()


@pytest.mark.parametrize("name", [None, "copy_1"])
def test_networks_without_names_keep_their_order(name):
    assert marks(io.read_campaign([network(n, name) for n in (5, 3, 4)])) == [5, 3, 4]


def test_networks_must_share_their_frequencies():
    with pytest.raises(InputError, match="network 2, point 2: the frequency is 3000000000 Hz"):
        io.read_campaign([network(0), network(1), network(2, hertz=(1e9, 3e9))])
