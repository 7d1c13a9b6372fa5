"""Links that cover the shapes a frame's bits can take."""

from gnuradio import mimopilot as mp
from hypothesis import strategies as st
from reference.frame_bits import BITS, KEPT

ANTENNAS = [
    {"tx_antennas": 1},
    {"tx_antennas": 2},
    {"tx_antennas": 3},
    {"tx_antennas": [1, 3]},
    {"tx_antennas": 2, "space_time": "alamouti"},
    {"tx_antennas": [2, 1, 2], "space_time": "alamouti"},
]
BANDS = [
    {},
    {"guard": "zp"},
    {"fft_len": 16},
    {"fft_len": 45, "cp_len": 7},
    {"fft_len": 64, "tones": 64, "pilots": 0},
    {"fft_len": 32, "cp_len": 0},
    {"fft_len": 16, "pilots": 11},
    {"fft_len": 512, "cp_len": 16},
]


@st.composite
def links(draw):
    return mp.Link(
        modulation=draw(st.sampled_from(list(BITS))),
        code_rate=draw(st.sampled_from(list(KEPT))),
        payload_bytes=draw(st.integers(1, 40) | st.integers(41, 1200)),
        **draw(st.sampled_from(ANTENNAS)),
        **draw(st.sampled_from(BANDS)),
    )
