"""Raw, NumPy and MATLAB recordings give back the samples that were saved."""

import h5py
import numpy as np
import pytest
import scipy.io
from gnuradio.mimopilot.recordings import open_recording, recording
from recorded import samples_of

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

INTEGERS = np.random.default_rng(1).integers(-3000, 3000, (1001, 2, 2)).astype("<i2")
SAMPLES = ((INTEGERS @ [1, 1j]).T / 32768).astype(np.complex64)


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch, tmp_path):
    monkeypatch.setattr(recording, "_CHUNK_VALUES", 256)
    monkeypatch.chdir(tmp_path)


def read(files, **options):
    with open_recording(files, **options) as opened:
        return samples_of(opened, opened.antennas or 2)


def save_v73(name, array):
    with h5py.File(name, "w", userblock_size=512) as file:
        parts = np.ascontiguousarray(array.T, complex).view([("real", "f8"), ("imag", "f8")])
        file.create_dataset("rx", data=parts, compression="gzip")
        file["rate"] = [[1e6]]
    with open(name, "r+b") as file:  # noqa: PTH123
        file.write(b"MATLAB 7.3 MAT-file")


SAVERS = {
    "c.npy": lambda name, array: np.save(name, np.ascontiguousarray(array)),
    "fortran.npy": lambda name, array: np.save(name, np.asfortranarray(array, ">c16")),
    "v6.mat": lambda name, array: scipy.io.savemat(name, {"rate": 1e6, "rx": array}),
    "v7.mat": lambda name, array: scipy.io.savemat(name, {"rx": array}, do_compression=True),
    "v73.mat": save_v73,
}


@pytest.mark.parametrize("array", [SAMPLES, SAMPLES.T], ids=["rows", "columns"])
@pytest.mark.parametrize("name", SAVERS)
def test_arrays_in_either_orientation(name, array):
    SAVERS[name](name, array)
    np.testing.assert_array_equal(read(name), SAMPLES)


@pytest.mark.parametrize(
    ("name", "data", "options"),
    [
        ("x.cf32", SAMPLES.T, {}),
        ("x.dat", SAMPLES.T, {}),
        ("x.SC16", INTEGERS, {}),
        ("x.bin", INTEGERS.astype(">i2"), {"sample_format": "ci16_be"}),
    ],
)
def test_raw_files(name, data, options):
    data.tofile(name)
    np.testing.assert_array_equal(read(name, **options), SAMPLES)


def test_a_file_for_each_antenna_is_as_long_as_the_shortest():
    SAMPLES[0].tofile("a.cf32")
    INTEGERS[:700, 1].tofile("b.ci16")
    with pytest.warns(UserWarning, match="differ in length"):
        np.testing.assert_array_equal(read(["a.cf32", "b.ci16"]), SAMPLES[:, :700])


@pytest.mark.parametrize("name", ["x.cf32", "c.npy", "fortran.npy", "v6.mat"])
def test_a_cut_off_last_sample(tmp_path, name):
    SAVERS.get(name, lambda name, array: array.T.tofile(name))(name, SAMPLES)
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:-3])
    with pytest.warns(UserWarning, match="cut.off"):
        np.testing.assert_array_equal(read(name), SAMPLES[:, :-1])


@pytest.mark.parametrize(
    ("data", "given", "seen"),
    [
        (INTEGERS, "cf32", "ci16"),
        (INTEGERS // 100, "cf32", "ci16"),
        (INTEGERS * 10, "cf32", "ci16"),
        (INTEGERS.astype(">i2"), "ci16", "ci16_be"),
        (INTEGERS, "ci8", "ci16"),
        ((INTEGERS // 100).astype("i1"), "ci16", "ci8"),
        ((INTEGERS // 100 + 128).astype("u1"), "ci8", "cu8"),
        (SAMPLES, "ci16", "cf32"),
        (SAMPLES * 1e-20, "ci16", "cf32"),
        (SAMPLES.astype(complex) * np.pi, "cf32", "cf64"),
        (SAMPLES.astype(complex), "cf32", "cf64"),
    ],
)
def test_a_warning_for_another_format(data, given, seen):
    data.ravel()[:2000].tofile("x.dat")
    with pytest.warns(UserWarning, match=f"looks like {seen}"):
        read("x.dat", sample_format=given)


@pytest.mark.parametrize("level", [0.001, 0.01, 0.1, 0.5, 3])
@pytest.mark.parametrize(("given", "dtype"), [("short", "<i2"), ("ci16_be", ">i2"), ("ci8", "i1")])
def test_no_warning_for_the_right_integers_at_any_level(given, dtype, level):
    noise = np.random.default_rng(2).normal(0, level, 8000).clip(-1, 1)
    np.round(noise * np.iinfo(dtype).max).astype(dtype).tofile("x.dat")
    read("x.dat", sample_format=given)


def test_a_choice_of_variable():
    scipy.io.savemat("x.mat", {"tx": 2 * SAMPLES, "rx": SAMPLES})
    with pytest.raises(ValueError, match=r"several arrays: tx \(2×1001\), rx"):
        read("x.mat")
    with pytest.raises(ValueError, match="did you mean 'rx'"):
        read("x.mat", variable="rxs")
    np.testing.assert_array_equal(read("x.mat", variable="rx"), SAMPLES)
    np.testing.assert_array_equal(read("x.mat:rx"), SAMPLES)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("x.cf32", None, "no such file"),
        ("x.cf32", b"", "is empty"),
        ("x.cf32", b"\1\2\3", "too short"),
        ("x.cf32", b"preset: 2x2\n" * 9, "is a text file"),
        ("x.bin", INTEGERS.tobytes(), "give --format"),
        ("x.mat", INTEGERS.tobytes(), "not a NumPy or MATLAB file"),
        ("x.sigmf-data", INTEGERS.tobytes(), "sigmf-meta is missing"),
        ("x.npy", SAMPLES.real, "real numbers"),
        ("x.npy", np.array([{}]), "pickled"),
        ("x.npy", np.zeros((2, 0), complex), "shape"),
        ("x.npy", np.zeros((2, 3, 99), complex), "shape"),
        ("x.npy", np.zeros((65, 99), complex), "limit of 64"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gets_its_cause(tmp_path, name, content, message):
    if isinstance(content, bytes):
        (tmp_path / name).write_bytes(content)
    elif content is not None:
        np.save(name, content)
    with pytest.raises(ValueError, match=message):
        read(name)
