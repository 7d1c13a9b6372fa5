"""Tap profiles and sequences from text, spreadsheets, NumPy and MATLAB."""

import h5py
import numpy as np
import pytest
import scipy.io
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.settings.array_file import read_array
from gnuradio.mimopilot.settings.table_columns import read_sequences


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "table.csv").write_bytes(text.encode(encoding))
        return tmp_path / "table.csv"

    return save


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "tap,power_db\n0,0\n1,-3.5\n2,-6\n",
        "Room 2.14, measured 2024-03-01,\r\n,\r\nTap,Power (dB)\r\n1,0\r\n,\r\n2,-3.5\r\n3,-6\r\n",
        "sep=;\n;Tap;Power;\n;0;0,0;\n;1;-3,5;\n;2;-6;\n",
        'power,tap\n"0,0",0\n"-3,5",1\n"-6,0",2',
        "0\t0\r1\t-3,5\r2\t-6",
        "% tap power\n0  0,0\n1 -3,5\n2 -6,0",
        "power_db\n0,0\n-3,5\n-6,0",
        "0 dB\n-3.5 dB\n-6 dB",
        "0 -3.5 -6",
        "tap,power\n0,0 dBm\n1,–3.5 dBm\n2,–6 dBm",
        "tap,attenuation (dB)\n0,0\n1,3.5\n2,6",
        "power per sample\n0\n-3.5\n-6",
        "magnitude (dB)\n0\n-3.5\n-6",
        "tap,power_db,note\n0,0,line of sight\n1,-3.5,\n2,-6,wall 2",
        "Room,214\ntap,doppler,power\n-,-,dB\n0,5,0\n1,5,-3.5\n2,5,-6",
        "```csv\ntap,power\n0,0\n1,-3.5\n2,-6\n```\n",
    ],
)
def test_tap_powers(saved, text, encoding):
    assert mp.Channel(profile=saved(text, encoding)).profile == (0, -3.5, -6)


@pytest.mark.parametrize("heading", ["linear power", "power (lin)", "P (mW)"])
def test_linear_powers_and_absent_taps(saved, heading):
    profile = mp.Channel(profile=saved(f"tap,{heading}\n0,1\n2,0.1")).profile
    assert profile == pytest.approx((0, -400, -10))


def test_powers_that_look_linear_get_a_warning(saved):
    with pytest.warns(UserWarning, match="look linear"):
        assert mp.Channel(profile=saved("1\n0.5")).profile == (1, 0.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,0\n-3,5\n-6,2", "line 1: .*two columns, or one number with a decimal comma"),
        ("delay_ns,power\n0,0\n1,-3", "whole samples"),
        ("tap,power\n0,0\n1,\n2,-6", "line 3, column 2: a value is missing"),
        ("0.O\n-3\n-6", "line 1, column 1: '0.O' is not a finite number"),
        ("0\n-3\nTotal", "line 3"),
        ("#N/A\n-3\n-6", "line 1, column 1"),
        ("0\n#DIV/0!\n-6", "line 2, column 1"),
        ("tap,power\n1,0\n0,-3", "must rise"),
        ("power_db\nn/a\n-3\n-6", "line 2, column 1: 'n/a'"),
        ('power_db\n""\n-3\n-6', "line 2, column 1: a value is missing"),
        ("power_db\nabout 0\n-3\n-6", "line 2, column 1"),
        ("tap,power\n0,about 0\n1,-3", "line 2, column 2"),
        ("0\n(3.5)\n(6)", "line 2, column 1"),
        ("tap\n0\n1\n4", "only a column 'tap'"),
        ("delay,power\nns,dB\n0,0\n1,-3", "whole samples"),
        ("i\n0.5\n-1", "'i' could head a column"),
        ("tap,delay (ns),power\n1,0,0\n2,30,-3", "whole samples"),
        ("tap,amplitude\n0,1\n1,0.5", "'amplitude' is not of powers"),
        ("only words", "no rows of numbers"),
    ],
)
def test_an_unclear_table_is_refused(saved, text, message):
    with pytest.raises(ValueError, match=rf"table\.csv.*{message}"):
        mp.Channel(profile=saved(text))


@pytest.mark.parametrize(
    "text",
    [
        "1+0.5j\n-1j\n0.25",
        "Pilot sequence\n\n1.0000 + 0.5000i\n0.0000 - 1.0000i\n0.2500 + 0.0000i",
        "1+0,5i\n-i\n0,25",
        " (1.0e+00+5.0e-01j) (-0.0e+00-1.0e+00j) (2.5e-01+0.0e+00j)",
        "1,0.5\n0,-1\n0.25,0",
        "I;Q\n1;0,5\n0;-1\n0,25;0",
        "n,imag,real\n0,0.5,1\n1,-1,0\n2,0,0.25",
        "Subcarrier index,Realteil,Imaginärteil\n-1,1,0.5\n1,0,-1\n2,0.25,0",
        "t (us),value\n0,1+0.5j\n0.05,-1j\n0.1,0.25",
        ",re,im\n0,1,0.5\n1,0,-1\n2,0.25,0",
    ],
)
def test_a_sequence(saved, text):
    assert read_sequences(saved(text), 1).ravel().tolist() == [1 + 0.5j, -1j, 0.25]


@pytest.mark.parametrize(
    ("header", "row"),
    [("i0,q0,i1,q1", "1,2,3,4"), ("re1,re2,im1,im2", "1,3,2,4"), ("Q0,I0,Q1,I1", "2,1,4,3")],
)
def test_i_and_q_of_two_antennas_in_any_order(saved, header, row):
    table = saved("\n".join([header] + [row] * 4))
    assert read_sequences(table, 2).tolist() == [[1 + 2j, 3 + 4j]] * 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *((f"{names}\n1,0\n1,90\n1,45", "gives phases") for names in ("mag,deg", "abs,arg")),
        ("tone,i,q\n1,1,0\n-2,0,1\n-1,1,1", "'tone' does not rise"),
    ],
)
def test_an_unclear_sequence_is_refused(saved, text, message):
    with pytest.raises(ValueError, match=message):
        read_sequences(saved(text), 1)


def test_two_columns_for_two_antennas_need_a_header(saved):
    rows = "1,-1\n-1,1\n1,1"
    assert read_sequences(saved(f"tx0,tx1\n{rows}"), 2).shape == (3, 2)
    assert read_sequences(saved(f"tx1,tx0\n{rows}"), 2)[0].tolist() == [-1, 1]
    assert read_sequences(saved(f"i,q\n{rows}"), 2).shape == (3, 1)
    with pytest.raises(ValueError, match="I and Q, or two antennas"):
        read_sequences(saved(rows), 2)


@pytest.mark.parametrize("compressed", [False, True])
def test_matlab_variables_equal_scipys(tmp_path, compressed):
    cube = np.arange(24).reshape(2, 3, 4)
    arrays = {"a": cube * (1 + 2j), "b": cube.astype("i2"), "c": np.float32([[1.5]])}
    others = {"text": "abc", "record": {"x": 1}}
    scipy.io.savemat(tmp_path / "x.mat", others | arrays, do_compression=compressed)
    for name, array in arrays.items():
        np.testing.assert_array_equal(read_array(f"{tmp_path}/x.mat:{name}"), array)
    np.testing.assert_array_equal(read_array(tmp_path / "x.mat"), arrays["a"])


def test_hdf5_numbers_of_no_standard_type_are_not_read(tmp_path):
    odd = h5py.h5t.IEEE_F64LE.copy()
    odd.set_ebias(0x4000)
    pair = h5py.h5t.create(h5py.h5t.COMPOUND, 16)
    pair.insert(b"real", 0, odd)
    pair.insert(b"imag", 8, h5py.h5t.IEEE_F64LE)
    with h5py.File(tmp_path / "x.mat", "w") as file:
        h5py.h5d.create(file.id, b"x", pair, h5py.h5s.create_simple((6,)))
    with pytest.raises(ValueError, match=r"x\.mat holds no numeric array"):
        read_array(tmp_path / "x.mat")
