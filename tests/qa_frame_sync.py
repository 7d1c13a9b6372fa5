"""The frame sync and the CFO estimator."""

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from hypothesis import given
from hypothesis import strategies as st
from reference.receive import gaussian, through
from streams import all_users, delivered, payloads, stream

LINK = mp.Link.preset("2x2", payload_bytes=40)


def synchronised(link, samples):
    """Yields each frame as the sync leaves it."""
    sync, frame, taken = mp.kernel.frame_sync(link), mp.kernel.rx_frame(link), 0
    samples = np.pad(samples, [(0, 0), (0, 500)]).astype(np.complex64)
    while taken < samples.shape[1]:
        taken += sync.push(samples, taken)
        while sync.next(frame):
            yield frame


def test_the_sync_cuts_out_the_samples_unchanged(vector_target):
    samples, starts = stream(LINK)
    found = []
    for frame in synchronised(LINK, samples):
        found.append(frame.info.start)
        expected = samples[:, frame.info.start :][:, : LINK.frame_len].astype(np.complex64)
        np.testing.assert_array_equal(frame.samples, expected.ravel())
    assert np.all((starts - 8 <= found) & (found <= starts))


@pytest.mark.parametrize("preset", ["1x1", "2x2", "4x4"])
def test_offsets_over_eight_spacings_are_acquired(preset):
    link = mp.Link.preset(preset, payload_bytes=40)
    offsets = np.random.default_rng(0).permutation(np.linspace(-8, 8, 65))
    samples = np.hstack(
        [
            stream(link, 1, snr_db=12, cfo=cfo, faded=True, seed=n)[0]
            for n, cfo in enumerate(offsets)
        ]
    )
    np.testing.assert_allclose([f.cfo[0] for f in mp.receive(link, samples)], offsets, atol=0.01)


@pytest.mark.parametrize("fft_len", [64, 256])
@pytest.mark.parametrize(("gain", "spare"), [(4, 3), (0.7, 0)])
def test_the_window_holds_two_paths_at_its_far_ends(fft_len, gain, spare):
    link = mp.Link.preset("2x2", fft_len=fft_len, payload_bytes=40)
    for seed in range(10):
        rng = np.random.default_rng(seed)
        cir = np.zeros((2, 2, link.taps - spare), complex)
        cir[..., 0], cir[..., -1] = gaussian(rng, 2, 2), gain * gaussian(rng, 2, 2)
        samples = np.pad(through(link, all_users(link), cir), [(0, 0), (500, 500)])
        (frame,) = mp.receive(link, samples + 0.003 * gaussian(rng, *samples.shape))
        assert 500 - spare <= frame.start <= 500


@pytest.mark.parametrize(
    "fields",
    [
        {"tx_antennas": 2, "rx_antennas": 16},
        {"tx_antennas": 8, "rx_antennas": 32},
        {"tx_antennas": 4, "rx_antennas": 8, "fft_len": 48},
        {"tx_antennas": 4, "rx_antennas": 8, "fft_len": 128},
    ],
    ids=str,
)
def test_many_antennas_do_not_settle_for_a_wrong_offset(fields):
    link, rng = mp.Link(payload_bytes=20, **fields), np.random.default_rng(0)
    for cfo in np.linspace(-8, 8, 19):
        cir = gaussian(rng, link.rx_antennas, link.tx_antennas, 1)
        samples = np.pad(through(link, all_users(link), cir, cfo), [(0, 0), (300, 300)])
        (frame,) = mp.receive(link, samples + 0.005 * gaussian(rng, *samples.shape))
        assert frame.cfo[0] == pytest.approx(cfo, abs=0.01)


def test_max_cfo_widens_the_search():
    samples, _ = stream(LINK, 1, cfo=-27.4)
    assert delivered(mp.receive(LINK, samples)) == []
    assert delivered(mp.receive(LINK.replace(max_cfo=32), samples)) == [payloads(LINK, 0)]


def test_the_cfo_estimator_reaches_the_variance_of_a_repeat_and_removes_the_offset():
    link, snr = mp.Link(payload_bytes=10), 100 * 1.5**2
    estimator, errors = mp.kernel.cfo_estimator(link), []
    for frame in synchronised(link, stream(link, 400, snr_db=20, cfo=1.3)[0]):
        before = frame.samples.copy()
        estimator.process(frame)
        errors.append(frame.info.cfo - 1.3)
    ramp = np.exp(-2j * np.pi * frame.info.cfo * np.arange(link.frame_len) / link.fft_len)
    np.testing.assert_allclose(frame.samples, before * ramp, atol=1e-5)
    period = link.frame.sync.period
    deviation = link.fft_len / (2 * np.pi * period * np.sqrt(period * snr))
    assert np.sqrt(np.mean(np.square(errors))) == pytest.approx(deviation, rel=0.1)


def test_antennas_combine_to_find_what_one_alone_misses():
    link = mp.Link(rx_antennas=16, payload_bytes=10)
    samples, _ = stream(link, 40, snr_db=-7, faded=True)
    assert len(mp.receive(link, samples)) >= 38
    assert len(mp.receive(link.replace(rx_antennas=1), samples[0])) < 10


def test_antennas_in_antiphase_do_not_cancel_the_preamble():
    link = mp.Link(tx_antennas=2, rx_antennas=1, space_time="alamouti", payload_bytes=20)
    for second in (1, -1, 1j):
        samples = through(link, all_users(link), np.array([[[1], [second]]]))
        assert delivered(mp.receive(link, samples)) == [payloads(link, 0)]


@given(st.lists(st.integers(0, 3000), max_size=12))
def test_frames_do_not_depend_on_where_the_stream_is_cut(cuts):
    samples, _ = stream(LINK, gap=50, snr_db=8, faded=True)
    receiver = mp.StreamReceiver(LINK)
    pieces = np.split(samples, np.cumsum(cuts, dtype=int), axis=1)
    frames = [frame for piece in pieces for frame in receiver.push(piece)] + receiver.finish()
    whole = mp.receive(LINK, samples)
    assert [f.start for f in frames] == [f.start for f in whole] != []
    np.testing.assert_array_equal([f.cir for f in frames], [f.cir for f in whole])


def test_a_gap_keeps_the_count_of_samples():
    samples, starts = stream(LINK)
    receiver, cut = mp.StreamReceiver(LINK), starts[1] + 200
    frames = receiver.push(samples[:, :cut]) + receiver.skip(300)
    frames += receiver.push(samples[:, cut + 300 :]) + receiver.finish()
    assert [f.start for f in frames] == [f.start for f in mp.receive(LINK, samples)][::2]


@pytest.mark.parametrize("preset", ["1x1", "2x2", "wifi-ltf"])
def test_noise_holds_no_frame(preset):
    link = mp.Link.preset(preset)
    assert mp.receive(link, gaussian(np.random.default_rng(2), link.rx_antennas, 2_000_000)) == []


@pytest.mark.parametrize("rx_antennas", [1, 8])
def test_data_holds_no_frame(rx_antennas):
    link = mp.Link(rx_antennas=rx_antennas, payload_bytes=2000)
    samples, starts = stream(link, 12, faded=True)
    for start in starts:
        samples[:, start : start + 180] = 0
    assert mp.receive(link, samples) == []


@pytest.mark.parametrize(
    ("name", "counts", "starts", "cfo_hz"),
    [
        ("conducted-dot11a_6mbps", [20], [179, 4442, 5381], -35200),
        ("conducted-dot11a_24mbps", [19], [171, 1600, 2470], -35150),
        ("conducted-dot11n_65mbps", [19], [200, 1402, 2160], -35450),
        ("radiated-dot11n_26mbps", [24, 25], [236, 1824, 2595], None),
    ],
)
def test_real_wifi_captures(shared_data, name, counts, starts, cfo_hz):
    link = mp.Link.preset("wifi-ltf")
    samples = np.fromfile(shared_data / "wifi" / f"{name}.ci16", "<i2").astype("f4").view("c8")
    frames = mp.receive(link, samples)
    assert len(frames) in counts
    assert all(0 <= start - frame.start <= 8 for start, frame in zip(starts, frames, strict=False))
    # A lone training symbol taken for a frame would fit badly.
    assert min(frame.snr_db for frame in frames) > 3
    if cfo_hz:
        assert np.median([f.cfo * link.spacing_hz for f in frames]) == pytest.approx(
            cfo_hz, abs=500
        )


@pytest.mark.parametrize(
    "fields",
    [
        {"cp_len": 8, "tx_antennas": [2, 2], "space_time": "alamouti"},
        {"cp_len": 9, "guard": "zp", "tx_antennas": [2, 2]},
        {"fft_len": 36, "cp_len": 0, "tx_antennas": 2, "training": {"kind": "fdm", "symbols": 4}},
    ],
    ids=str,
)
def test_repeated_training_blocks_are_not_taken_for_a_preamble(fields):
    link = mp.Link(payload_bytes=20, **fields)
    channel = mp.Channel(snr_db=25, cfo=0.3, profile=[0, -3] if link.cp_len else [0])
    summary = mp.simulate(link, channel, 200).summary()
    assert (summary["frames_detected"], summary["false_frames"]) == (200, 0)
