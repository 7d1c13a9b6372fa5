"""Seeded fuzzing of our own parsers: each gives a value, or a ValueError that names the file."""

import io
import json
import math
from contextlib import suppress

import h5py
import numpy as np
import pytest
import scipy.io
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.recordings import open_recording
from gnuradio.mimopilot.settings import values
from gnuradio.mimopilot.settings.table_columns import read_sequences, tap_powers_db
from gnuradio.mimopilot.settings.table_file import read_table
from gnuradio.mimopilot.setups.assignments import parse_assignments
from gnuradio.mimopilot.setups.setup import SECTIONS
from hypothesis import given, settings
from hypothesis import strategies as st
from recorded import samples_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
thorough = settings(max_examples=150)

SAMPLES = np.arange(12).reshape(2, 6) * (1 + 1j)
TOKENS = [*"0159.,;-+eij()[]\"'#%|\t\n _", "dB", "MHz", "inf", "nan", "1e999", "tap", "q", "é", "٣"]
typed = st.lists(st.sampled_from(TOKENS), max_size=12).map("".join)
scalars = st.none() | st.booleans() | st.integers() | st.floats() | typed
anything = scalars | st.lists(scalars, max_size=3) | st.dictionaries(typed, scalars, max_size=2)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


def survives(read, path):
    try:
        read(path)
    except ValueError as error:
        assert path.stem in str(error)


def damaged(whole, pieces, first=0):
    """`whole` with a piece put in place of a few of its items, and perhaps cut off there."""

    def edit(at, piece, removed, is_cut):
        return whole[:at] + piece + (whole[:0] if is_cut else whole[at + removed :])

    places = st.sampled_from(range(first, len(whole)))
    rarely = st.sampled_from([False] * 5 + [True])
    overwritten = st.builds(lambda at, piece: edit(at, piece, len(piece), False), places, pieces)
    return overwritten | st.builds(edit, places, pieces, st.integers(0, 9), rarely)


def read_recording(path):
    with open_recording(path) as recording:
        samples_of(recording, recording.antennas or 1)


@thorough
@given(anything)
def test_values(value):
    for unit in ("", "Hz", "dB", "s"):
        with suppress(ValueError):
            assert math.isfinite(values.number(unit=unit)(value))
    others = (values.boolean, values.text, values.complex_array, values.choice("a"))
    for parse in (*others, values.one_or_many(values.integer())):
        with suppress(ValueError):
            parse(value)


@given(st.complex_numbers(allow_nan=False, allow_infinity=False), st.sampled_from("ij"))
def test_a_printed_number_reads_back(number, letter):
    assert values.complex_number(f"{number.real!r} {number.imag:+}{letter}") == number
    assert values.number()(repr(number.real)) == number.real


@thorough
@given(damaged("Hall\ntap,power\n0,0\n1,-3.5\n3,-6\n", typed) | typed)
def test_tables(folder, text):
    (path := folder / "table.csv").write_text(text, encoding="utf-8")
    survives(lambda path: read_sequences(path, 2), path)
    with suppress(ValueError):
        assert np.isfinite(tap_powers_db(read_table(path))).all()


@given(
    st.lists(st.floats(-99, 0).map(lambda power: round(power, 2)), min_size=2, max_size=6),
    st.sampled_from([",.", ";,", ";.", "\t,", " ."]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be"]),
    st.sampled_from([[], ["Corridor, 2.4 GHz", ""]]),
)
def test_a_saved_table_reads_back(folder, powers, marks, line_end, encoding, title):
    rows = [("Tap", "Power"), *enumerate(str(power).replace(".", marks[1]) for power in powers)]
    lines = title + [f"{tap}{marks[0]}{power}" for tap, power in rows]
    (path := folder / "table.csv").write_bytes(line_end.join(lines).encode(encoding))
    assert tap_powers_db(read_table(path)).tolist() == powers


SETUP = """preset: 1x1
link: &link
  training: {kind: lambda_shift, base: chirp}
channel: {snr_db: 20 dB, profile: [0, -3]}
sweep:
  channel.snr_db: [0, 5]
"""


@thorough
@given(damaged(SETUP, st.text("[]{}:,-&*!|>#?'\"\n\t <a1.", max_size=6)))
def test_setup_text(folder, text):
    (path := folder / "setup.yaml").write_text(text)
    survives(mp.Setup.load, path)


@pytest.mark.parametrize("section", SECTIONS)
@thorough
@given(data=st.data())
def test_any_value_for_any_key(section, data):
    key = data.draw(st.sampled_from(list(SECTIONS[section].docs())))
    value = data.draw(anything)
    with suppress(ValueError):
        mp.Setup.load(None, {f"{section}.{key}": value})
    with suppress(ValueError):
        parse_assignments([f"{key}={value}"])


def saved(save):
    save(file := io.BytesIO())
    return file.getvalue()


def save_hdf5(file):
    with h5py.File(file, "w") as opened:
        opened["x"] = SAMPLES.view([("real", "f8"), ("imag", "f8")])


ARRAY_FILES = {
    "header.npy": (saved(lambda file: np.save(file, SAMPLES)), 0),
    "plain.mat": (saved(lambda file: scipy.io.savemat(file, {"x": SAMPLES})), 120),
    "packed.mat": (saved(lambda f: scipy.io.savemat(f, {"x": SAMPLES}, do_compression=True)), 120),
    "hdf5.mat": (saved(save_hdf5), 0),
}


@pytest.mark.parametrize("name", ARRAY_FILES)
@thorough
@given(data=st.data())
def test_array_files(folder, name, data):
    whole, first = ARRAY_FILES[name]
    pieces = st.binary(max_size=4) | typed.map(str.encode)
    (path := folder / name).write_bytes(data.draw(damaged(whole, pieces, first)))
    survives(read_table, path)
    survives(read_recording, path)


@thorough
@given(
    shape=st.lists(st.sampled_from([-1, 0, 1, 2, 6, 2**31, 2**70]), max_size=4).map(tuple),
    descr=st.sampled_from(["<c16", ">c8", "<c32", "<f2", "|O", "|V0", "(2,)<c8", [("a", "<c8")]]),
    fortran_order=st.booleans(),
)
def test_npy_headers(folder, shape, descr, fortran_order):
    with (path := folder / "header.npy").open("wb") as file:
        header = {"shape": shape, "descr": descr, "fortran_order": fortran_order}
        np.lib.format.write_array_header_1_0(file, header)
        file.write(SAMPLES.tobytes())
    survives(read_table, path)
    survives(read_recording, path)


GLOBAL = {"core:datatype": "cf64_le", "core:num_channels": 2}
GLOBAL_KEYS = ["sample_rate", "offset", "trailing_bytes", "dataset", "extensions", "num_channels"]
CAPTURE_KEYS = ["sample_start", "global_index", "header_bytes"]


def fields(keys):
    names = st.sampled_from([f"core:{key}" for key in keys])
    return st.dictionaries(names, st.integers(0, 9) | anything, max_size=2)


@thorough
@given(
    st.builds(
        lambda extra, captures: json.dumps({"global": GLOBAL | extra, "captures": captures}),
        fields(GLOBAL_KEYS),
        st.lists(fields(CAPTURE_KEYS), max_size=3),
    )
    | damaged(json.dumps({"annotations": [{}], "global": GLOBAL, "captures": [{}]}), typed)
)
def test_sigmf_metadata(folder, text):
    SAMPLES.tofile(folder / "run.sigmf-data")
    (path := folder / "run.sigmf-meta").write_text(text, encoding="utf-8")
    survives(read_recording, path)
