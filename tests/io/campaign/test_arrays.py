"""The files are written by SciPy, NumPy, h5py and xarray, and the arrays must come back."""

import contextlib
import struct
import tracemalloc
import zipfile
import zlib
from pathlib import Path

import h5py
import numpy as np
import pytest
import scipy.io
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from emcorr import InputError, chamber, io
from emcorr.core import caveats
from emcorr.io.campaign.arrays import reading as arrays
from emcorr.io.campaign.arrays.matlab import list_matlab
from emcorr.io.campaign.records import Choices

RNG = np.random.default_rng(5)
S = 0.1 * (RNG.normal(size=(4, 12)) + 1j * RNG.normal(size=(4, 12)))  # state, frequency
F = 1e9 + 1e6 * np.arange(12)
DEGREES = np.array([0, 7.5, 15, 22.5])
DB, POWER = 20 * np.log10(abs(S)), abs(S) ** 2
AXES = {"f": F, "angle": DEGREES}


def npz(path, contents):
    with path.open("wb") as stream:
        np.savez_compressed(stream, **contents)


def mat5(path, contents):
    scipy.io.savemat(path, contents, appendmat=False)


def mat7(path, contents):
    scipy.io.savemat(path, contents, appendmat=False, do_compression=True, oned_as="column")


def hdf5(path, contents):
    with h5py.File(path, "w") as file:
        file.update(contents)


def mat73(path, contents):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in contents.items():
            put_matlab(file, name, values)
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def put_matlab(group, name, values):
    if isinstance(values, dict):
        node, kind = group.create_group(name), "struct"
        for field, inner in values.items():
            put_matlab(node, field, inner)
    elif isinstance(values, list):
        store = group.file.require_group("#refs#")
        refs = [[put_matlab(store, f"{name}{n}", inner).ref] for n, inner in enumerate(values)]
        node, kind = group.create_dataset(name, data=refs, dtype=h5py.ref_dtype), "cell"
    else:
        values = np.ascontiguousarray(np.atleast_2d(values).T)
        if values.dtype.kind == "c":
            values = values.view([("real", float), ("imag", float)])
        node, kind = group.create_dataset(name, data=values), "double"
    node.attrs["MATLAB_class"] = np.bytes_(kind)
    return node


WRITERS = [npz, mat5, mat7, hdf5, mat73]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("arrays") / "campaign.bin"


@pytest.fixture(scope="module")
def read(path):
    def write_and_read(writer, contents, **choices):
        writer(path, contents)
        return arrays.read(path, Choices(**choices))

    return write_and_read


def assert_whole(record):
    assert list(record.variables) == ["s21"]
    assert_allclose(record.variables["s21"], S[None], rtol=1e-13)
    assert_array_equal(record.axis, F)
    assert_allclose(record.stir, np.radians(DEGREES))
    assert record.stir_unit == "rad"


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize(
    "contents",
    [
        {"S21": S, **AXES},
        {"s21": S.T, "freq_GHz": (F / 1e9).round(3), "theta_rad": np.radians(DEGREES)},
        {"H": S, "volume": 93.4, "P": 1.0, "calibration": F, **AXES},
        {"S21": S[:, ::-1], "f": F[::-1], "t": 1e-9 * np.arange(12), "angle": DEGREES},
        {"S21": S, "fvec": F, "angle": DEGREES},
        {"M": np.c_[F, S.T], "angle": DEGREES},
        {"S21_re": S.real, "S21_im": S.imag, **AXES},
        {"S21_dB": DB.T, "phase": np.angle(S.T, deg=True), "f_MHz": F / 1e6, **AXES},
        {"data": np.stack([S.real, S.imag], axis=-1), **AXES},
        {"S21": S, "f": np.tile(F, (4, 1)), "angle": np.tile(DEGREES, (12, 1)).T},
        {"S21": S.ravel()[::-1], "f": np.tile(F, 4)[::-1], "angle": DEGREES.repeat(12)[::-1]},
    ],
    ids=range(11),
)
def test_readings_and_axes_are_found_by_name_and_shape(read, writer, contents):
    assert_whole(read(writer, contents))


@pytest.mark.parametrize("writer", [mat5, mat7, mat73])
def test_structs(read, writer):
    runs = {"empty": {"S21": S, "f": F}, "loaded": {"S21": 2 * S, "f": 2 * F}, "angle": DEGREES}
    assert_whole(read(writer, runs, variable="empty"))
    assert_array_equal(read(writer, runs, variable="loaded.S21").axis, 2 * F)
    with pytest.raises(InputError, match=r"'empty/S21' \(4 × 12\), 'loaded/S21'.*--variable"):
        read(writer, runs)


def test_cells_and_struct_arrays_of_sweeps(read):
    cells, structs = np.empty(4, object), np.empty(4, [(name, object) for name in ("S21", *AXES)])
    for state in range(4):
        cells[state], structs[state] = S[state], (S[state], F, DEGREES[state])
    assert_whole(read(mat5, {"S21": cells, "remark": "text", "on": np.array([True]), **AXES}))
    assert_whole(read(mat7, {"sweeps": structs}))
    assert_whole(read(mat73, {"S21": list(S), **AXES}))
    cells[2] = S[2, 1:]
    with pytest.raises(InputError, match=r"campaign\.bin: 'S21' does not have the same size"):
        read(mat5, {"S21": cells, **AXES})


def test_matlab_with_the_bytes_in_the_other_order_and_doubles_stored_small(path):
    def element(code, body):
        return struct.pack(">II", code, len(body)) + body + bytes(-len(body) % 8)

    head = element(6, struct.pack(">II", 6, 0)) + element(5, struct.pack(">ii", 1, 3))
    body = head + element(1, b"power") + element(4, struct.pack(">3H", 1, 2, 300))
    path.write_bytes(b"MATLAB 5.0".ljust(124) + b"\x01\x00MI" + element(14, body))
    assert_array_equal(scipy.io.loadmat(path, appendmat=False)["power"], [[1, 2, 300]])
    assert_array_equal(arrays.read(path, Choices()).variables["power"], [[[1], [2], [300]]])


def test_files_that_matlab_wrote_give_what_scipy_gives():
    samples = Path(scipy.io.__file__).parent / "matlab/tests/data"
    kinds = ("3dmatrix", "complex", "double", "matrix", "minus", "multi")
    files = [file for kind in kinds for file in samples.glob(f"test{kind}_[67]*.mat")]
    if not files:
        pytest.skip("SciPy is installed without its samples")
    for file in files:
        theirs = {name: one for name, one in scipy.io.loadmat(file).items() if name[0] != "_"}
        np.testing.assert_equal({one.path: one.load() for one in list_matlab(file)}, theirs)


@pytest.mark.parametrize("ports_first", [False, True])
def test_a_matrix_of_ports(read, ports_first):
    matrix = S[..., None, None] * np.array([[3, 2], [1, 4]])
    record = read(npz, {"S": matrix.transpose(2, 3, 1, 0) if ports_first else matrix, **AXES})
    for name, factor in {"s11": 3, "s12": 2, "s21": 1, "s22": 4}.items():
        assert_array_equal(record.variables[name][0], factor * S)


def test_positions_and_smaller_arrays(read):
    cube = np.stack([S, 2 * S, 3 * S]).transpose(2, 0, 1)
    record = read(npz, {"S21": cube, "position": ["a", "b", "c"], "Pfwd_mW": F / 1e6, **AXES})
    assert record.positions == ("a", "b", "c")
    assert_array_equal(record.variables["s21"], [S, 2 * S, 3 * S])
    assert_allclose(record.variables["forward_power"], np.broadcast_to(F / 1e9, (3, 4, 12)))
    assert read(npz, {"S21": S, "position": np.arange(4), "f": F}).variables["s21"].shape == (
        1,
        4,
        12,
    )


def npy(path, values):
    with path.open("wb") as stream:
        np.save(stream, values)


@pytest.mark.parametrize(
    ("values", "choices", "expected"),
    [
        (S, {"stir_axis": 0}, S),
        (np.asfortranarray(S.T).astype(">c16"), {"stir_axis": 1}, S),
        (S.T, {"frequency": F}, S),
        (S[0], {}, S[:1].T),
        (S[0], {"stir_axis": 1}, S[:1]),
        (S[0], {"frequency": F}, S[:1]),
        (DB, {"stir_axis": 0}, POWER),
        (abs(S), {"stir_axis": 0, "quantity": "amplitude"}, POWER),
        (np.int16([200, 300]), {"quantity": "amplitude"}, [[4e4], [9e4]]),
        (np.rec.fromarrays([F, S[0]], names="f,S21"), {}, S[:1]),
    ],
)
def test_one_bare_array(read, values, choices, expected):
    (found,) = read(npy, values, **choices).variables.values()
    assert_allclose(found, np.array(expected)[None], rtol=1e-13)


@pytest.mark.parametrize(
    ("contents", "choices", "message"),
    [
        ({"S21": S}, {}, "--stir-axis 0 or 1"),
        ({"S21": S[:, :4], "f": F[:4], "angle": DEGREES}, {}, "--stir-axis 0 or 1"),
        ({"S21": S, "f": F[1:]}, {}, r"does not fit 'f' \(11\)"),
        ({"S21": S, "f": F, "angle": DEGREES[1:]}, {}, "does not fit"),
        ({"S21": S, **AXES}, {"stir_axis": 1}, "does not fit.*--stir-axis"),
        ({"S21": S, "f": F / 1e9}, {}, "--column frequency_ghz=f"),
        ({"S21": S, "f": F, "freq": F[::-1]}, {}, "could each be the frequency"),
        ({"S21": S, "theta": DEGREES, "phi": 2 * DEGREES}, {}, "could each be the angle"),
        ({"S21": S, "f": np.r_[F[:-1], F[2]]}, {}, "both element 3 and element 12"),
        ({"M": np.c_[F, DB[0], DB[1]]}, {"stir_axis": 1}, "begins with an axis"),
        ({"M": np.c_[F / 1e9, DB.T]}, {"stir_axis": 1}, "begins with an axis"),
        ({"a": S, "b": S, **AXES}, {}, "'a'.*'b'.*--variable"),
        ({"S21": S}, {"variable": "S12"}, r"no array 'S12'. It has 'S21' \(4 × 12\)"),
        ({"data": POWER, **AXES}, {}, "--quantity"),
        ({"S21_re": S.real, **AXES}, {}, "only one part"),
        ({"S21": np.where(S[1, 2] == S, np.inf, S), **AXES}, {}, "state 2, point 3: .*finite"),
        ({"S21": np.ones((2, 3, 4, 5))}, {}, "more dimensions"),
        (AXES, {}, "no array of readings"),
        ({"S21": S}, {"where": {"a": 1}}, "no table"),
    ],
)
def test_what_could_be_read_two_ways_is_asked_for(read, contents, choices, message):
    with pytest.raises(InputError, match=message):
        read(npz, contents, **choices)


def test_arrays_may_be_given_roles(read):
    roles = {"frequency_mhz": "x", "angle": "y"}
    assert_whole(
        read(mat5, {"a": S, "b": S, "x": F / 1e6, "y": DEGREES}, variable="a", columns=roles)
    )


@pytest.mark.parametrize("unit", ["angle", "time", None])
def test_a_campaign_that_xarray_saved(path, unit):
    stir = {unit: np.radians(DEGREES)} if unit else {}
    one = chamber.campaign(S[:, :4], frequency=F[:4] if unit else None, **stir)
    one["power_s11"], one["ex_max"] = abs(one.s21) ** 2, abs(one.s21)
    one["power"] = 100 * one.power_s11
    both = xr.concat([one, one * 2], xr.Variable("position", ["floor", "Münster"]))
    for saved in (one, both, both.isel(position=[1]), one.isel(frequency=[0])):
        saved.transpose().to_netcdf(path, engine="h5netcdf")
        found = io.read_campaign(path)
        xr.testing.assert_allclose(found, saved)
        assert found.stir.units == one.stir.units


@pytest.mark.parametrize("engine", ["scipy", "h5netcdf"])
def test_netcdf_with_pairs_units_packing_and_gaps(path, engine):
    level = np.where(DB < -25, np.nan, DB)
    xr.Dataset(
        {
            "S21": (("position", "x", "y", "ri"), np.stack([S.real, S.imag], axis=-1)[None]),
            "received": (("y", "x"), level.T, {"units": "dBm"}),
        },
        {
            "position": ["top"],
            "x": ("x", DEGREES, {"units": "degrees"}),
            "y": ("y", F / 1e6, {"units": "MHz"}),
        },
    ).to_netcdf(
        path,
        engine=engine,
        encoding={"received": {"dtype": "i2", "scale_factor": 0.01, "_FillValue": -9999}},
    )
    record = arrays.read(path, Choices())
    assert record.positions == ("top",)
    assert_array_equal(record.axis, F)
    assert_allclose(record.stir, np.radians(DEGREES))
    assert_array_equal(record.variables["s21"], S[None])
    assert_allclose(10 * np.log10(record.variables["received_power"][0]), level - 30, atol=0.005)


def test_hdf5_with_groups_attributes_and_a_circle(path):
    with h5py.File(path, "w") as file:
        file.update({"run/S21/real": S.real, "run/S21/imag": S.imag, "axes/angle": DEGREES})
        file["run"].attrs["frequency"] = F
        file["run/again"], file["soft"] = file["run"], h5py.SoftLink("/nowhere")
    assert_whole(arrays.read(path, Choices()))


def test_hdf5_with_a_dataset_for_each_state(read):
    states = {f"state_{n}/{name}": values for n, row in zip((1, 2, 3, 10), range(4), strict=True)
              for name, values in {"S21": S[row], "angle": DEGREES[row]}.items()}  # fmt: skip
    assert_whole(read(hdf5, states | {"f": F}))
    assert_whole(read(mat5, {f"S21_{n}": S[n] for n in range(4)} | AXES))
    assert_whole(read(npz, {f"S21_{DEGREES[n]}deg": S[n] for n in range(4)} | {"f": F}))


class Trap:
    def __reduce__(self):
        return pytest.fail, ("A pickle was opened.",)


def test_nothing_is_unpickled(read):
    with pytest.raises(InputError, match="pickled"):
        read(npy, np.array([Trap()]))
    assert_whole(read(npz, {"settings": np.array([Trap()]), "S21": S, **AXES}))


def linked(path, other):
    with h5py.File(path, "w") as file:
        file["S21"] = h5py.ExternalLink(str(other), "S21")


def virtual(path, other):
    layout = h5py.VirtualLayout(S.shape, complex)
    layout[:] = h5py.VirtualSource(str(other), "S21", S.shape)
    with h5py.File(path, "w") as file:
        file.create_virtual_dataset("S21", layout)


def stored_outside(path, other):
    with h5py.File(path, "w") as file:
        file.create_dataset("power", (8,), float, external=[(str(other), 0, 64)])


@pytest.mark.parametrize("writer", [linked, virtual, stored_outside])
def test_no_other_file_is_opened(read, writer, tmp_path):
    hdf5(tmp_path / "other.h5", {"S21": S})
    with pytest.raises(InputError, match="refers to another file"):
        read(writer, tmp_path / "other.h5", stir_axis=0)


def test_states_that_were_never_written_are_not_zeros(path):
    with h5py.File(path, "w") as file:
        file.create_dataset("S21", S.shape, complex, chunks=(1, 12))[:3] = S[:3]
    with pytest.raises(InputError, match="never written"):
        arrays.read(path, Choices(stir_axis=0))


def test_a_heap_on_which_the_library_would_hang(path):
    with h5py.File(path, "w") as file:
        file.create_dataset("S21", data=S[0]).attrs["units"] = "V"
    content = bytearray(path.read_bytes())
    first_entry = content.index(b"GCOL") + 16
    content[first_entry : first_entry + 16] = bytes(16)
    path.write_bytes(content)
    with pytest.raises(InputError, match=r"damaged.*heap"):
        arrays.read(path, Choices())


def test_a_damaged_type_is_not_handed_to_the_library(path):
    mat73(path, {"S21": S, **AXES})
    double = bytes([52, 11, 0, 52, 0xFF, 3, 0, 0])  # the places of its fields, and its bias
    path.write_bytes(path.read_bytes().replace(double, double[:5] + b"\x30\0\0", 1))
    with pytest.raises(InputError, match=r"damaged.*no known type"):
        arrays.read(path, Choices())


def huge_npy(path):
    with path.open("wb") as stream:
        header = {"descr": "<c16", "fortran_order": False, "shape": (10**8,)}
        np.lib.format.write_array_header_1_0(stream, header)


def huge_npz(path):
    npz(path, {"power": np.zeros(2**22)})


def lying_npz(path):
    huge_npy(path)
    content = path.read_bytes()
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("S21.npy", content)


def huge_hdf5(path):
    with h5py.File(path, "w") as file:
        file.create_dataset("S21", (10**9,), complex, chunks=(10,))[:10] = 1


def huge_matlab(path):
    packed = zlib.compress(struct.pack("<II", 14, 2**31) + bytes(1000))
    path.write_bytes(
        b"MATLAB".ljust(124) + b"\x00\x01IM" + struct.pack("<II", 15, len(packed)) + packed
    )


def huge_netcdf(path):
    xr.Dataset({"power": ("n", np.ones(77))}).to_netcdf(path, engine="scipy")
    path.write_bytes(path.read_bytes().replace(struct.pack(">i", 77), struct.pack(">i", 2**28), 1))


@pytest.mark.parametrize(
    "writer", [huge_npy, huge_npz, lying_npz, huge_hdf5, huge_matlab, huge_netcdf]
)
def test_a_file_that_only_claims_to_be_huge_takes_no_memory(path, writer):
    writer(path)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"claims|cut short"):
            arrays.read(path, Choices())
        assert tracemalloc.get_traced_memory()[1] < 2**23
    finally:
        tracemalloc.stop()


def netcdf3(path, contents):
    xr.Dataset({"power": (("angle", "f"), abs(contents["S21"]))}, AXES).to_netcdf(
        path, engine="scipy"
    )


@pytest.mark.parametrize("writer", [*WRITERS, netcdf3])
def test_damage_gives_an_input_error_and_nothing_else(path, writer):
    writer(path, {"S21": S, **AXES})
    whole = path.read_bytes()

    @given(
        st.dictionaries(st.integers(0, len(whole) - 1), st.integers(0, 255), min_size=1, max_size=4)
    )
    @settings(max_examples=60)
    def changed(changes):
        path.write_bytes(bytes(changes.get(at, byte) for at, byte in enumerate(whole)))
        with contextlib.suppress(InputError), caveats.collect():
            record = arrays.read(path, Choices())
            assert all(values.ndim == 3 for values in record.variables.values())

    changed()
    for length in (0, 100, len(whole) // 2, len(whole) - 9):
        path.write_bytes(whole[:length])
        with pytest.raises(InputError, match=r"campaign\.bin"):
            arrays.read(path, Choices())


@pytest.mark.parametrize("name", ["16_matlab_v5.mat", "17_matlab_v73.mat"])
def test_the_small_matlab_inputs(shared, name):
    campaign = io.read_campaign(shared / "inputs/vna" / name)
    s21 = np.array([0.06 + 0.08j, -0.008 + 0.006j, 0.0006 - 0.0008j])
    assert_allclose(campaign.s21, [s21, 1j * s21], atol=1e-9)
    assert_array_equal(campaign.frequency, [1e9, 2e9, 3e9])
    assert_allclose(np.degrees(campaign.stir), [0, 7.5])


def test_measured_amplitudes_are_squared(shared):
    power = io.read_campaign(
        shared / "data/chamber/ietr_stir360/SR360_1000MHZ_discone_360.mat"
    ).power
    assert power.shape == (360, 1)
    assert float(power.mean()) == pytest.approx(1.7537e-5, abs=5e-10)


def test_the_simulated_cavity(shared):
    file = shared / "data/chamber/simulated_cavity/campaign.npz"
    campaign = io.read_campaign(file)
    with np.load(file) as stored:
        assert_array_equal(campaign.s21, stored["s21"])
        assert_array_equal(campaign.frequency, stored["frequency_hz"])
    assert campaign.stir.periodic
