"""`receiver` and the receive stages give what the array call gives, on every port."""

import os
import subprocess
import sys

import numpy as np
import pytest
from flowgraphs import (
    Reception,
    air,
    assert_same_frames,
    fused_receiver,
    receive_chain,
    run,
    seeded,
    tags_of,
    tap,
)
from gnuradio import blocks, gr
from gnuradio import mimopilot as mp

SHORT = mp.Link.preset("2x2", payload_bytes=40)
LINKS = {name: mp.Link.preset(name) for name in mp.link.preset_names()} | {
    "two users": mp.Link(tx_antennas=[1, 2], rx_antennas=4, payload_bytes=60),
    "odd sizes": mp.Link(fft_len=100, cp_len=9, guard="zp", modulation="64qam", payload_bytes=77),
}


@pytest.mark.parametrize("wiring", [fused_receiver, receive_chain])
@pytest.mark.parametrize("name", LINKS)
def test_frames_are_those_of_the_array_call(name, wiring):
    link = LINKS[name]
    samples = air(link, 4, noise=1e-5, cfo=0.2)
    got = Reception(link, samples, wiring).run()
    assert len(got.frames) == 4
    assert_same_frames(got.frames, mp.receive(link, samples))
    assert got.payloads == (seeded(link, 4) if link.payload_bytes else [])
    assert all(frame.time is None for frame in got.frames)


def test_pdus_say_whose_they_are_and_where_they_lay():
    link = LINKS["two users"]
    got = Reception(link, air(link, 2)).run()
    assert [metadata for metadata, _ in got.pdus] == [
        {"user": user, "sequence": n, "start": frame.start}
        for n, frame in enumerate(got.frames)
        for user in (0, 1)
    ]


@pytest.mark.parametrize("wiring", [fused_receiver, receive_chain])
def test_a_failed_crc_gives_a_frame_and_no_pdu(wiring):
    samples = air(SHORT, 2)
    second_data = 2 * 400 + SHORT.frame_len + SHORT.frame.data_start
    samples[:, second_data:] = samples[:, second_data:][:, ::-1]
    got = Reception(SHORT, samples, wiring).run()
    assert [frame.payloads for frame in got.frames] == [seeded(SHORT, 1), [None]]
    assert got.payloads == seeded(SHORT, 1)


@pytest.mark.parametrize("threads", [2, 5])
def test_threads_change_neither_results_nor_order(threads):
    # Near the limit, so that some frames fail and any difference in arithmetic shows.
    samples = air(SHORT, 150, gap=20, noise=0.008)
    got = Reception(SHORT, samples, threads=threads).run()
    assert len(got.frames) > 100
    assert_same_frames(got.frames, Reception(SHORT, samples, threads=1).run().frames)


def sent_symbols(link, count):
    top, source, encoder = gr.top_block(), mp.pdu_source(link, count), mp.frame_encoder(link)
    top.msg_connect(source, "pdus", encoder, "pdus")
    sink = tap(top, encoder)
    run(top)
    return np.array(sink.data())


@pytest.mark.parametrize("chunk", [None, 50])
def test_receivers_optional_outputs_carry_csi_and_symbols(chunk):
    got = Reception(SHORT, air(SHORT, 20, noise=1e-6))
    csi, symbols = tap(got.top, (got.last, 0)), tap(got.top, (got.last, 1))
    got.run(chunk)
    np.testing.assert_array_equal(csi.data(), np.ravel([frame.csi for frame in got.frames]))
    np.testing.assert_allclose(symbols.data(), sent_symbols(SHORT, 20), atol=0.1)
    starts = [(offset, info["start"]) for offset, info in tags_of(csi, "frame_info")]
    assert starts == [(n * 4 * 64, frame.start) for n, frame in enumerate(got.frames)]


def test_each_stage_gives_what_the_equations_say():
    link, cfo, stages = SHORT, 2.3, {}
    samples = air(link, 1, noise=1e-7, cfo=cfo)
    got = Reception(link, samples, receive_chain, stages=stages)
    ports = {
        "cut": ("frame_sync", 0),
        "corrected": ("cfo_estimator", 0),
        "grid": ("deframer", 1),
        "cir": ("channel_estimator", 0),
        "csi": ("phase_tracker", 1),
        "symbols": ("detector", 2),
    }
    sinks = {name: tap(got.top, (stages[block], port)) for name, (block, port) in ports.items()}
    llr_sink = tap(got.top, (stages["detector"], 1), blocks.vector_sink_b)
    got.run()
    out = {name: np.reshape(sink.data(), (2, -1)) for name, sink in sinks.items()}
    [(_, info)] = tags_of(sinks["corrected"], "frame_info")
    n = np.arange(link.frame_len)

    assert 400 - link.cp_len < info["start"] <= 400
    np.testing.assert_array_equal(out["cut"], samples[:, info["start"] + n])
    assert info["cfo"] == pytest.approx(cfo, abs=1e-3)
    derotated = out["cut"] * np.exp(-2j * np.pi * info["cfo"] * n / 64)
    np.testing.assert_allclose(out["corrected"], derotated, atol=5e-3)
    data = out["corrected"][:, link.frame.data_start :].reshape(2, -1, 80)[..., 16:]
    np.testing.assert_allclose(out["grid"], np.fft.fft(data).reshape(2, -1) / 8, atol=1e-5)

    cir, sent = out["cir"].reshape(2, 2, -1), mp.transmit(link, mp.seeded_payload(link, 0))
    modelled = [sum(np.convolve(cir[r, t], sent[t])[n] for t in (0, 1)) for r in (0, 1)]
    modelled = np.reshape(np.array(modelled)[:, link.frame.data_start :], (2, -1, 80))[..., 16:]
    assert np.linalg.norm(modelled - data) < 0.03 * np.linalg.norm(data)
    csi = np.zeros((2, 2, 64), complex)
    csi[..., link.used_bins] = np.fft.fft(cir, 64)[..., link.used_bins]
    np.testing.assert_allclose(out["csi"].reshape(2, 2, 64), csi, atol=1e-4)

    symbols = sent_symbols(link, 1).reshape(2, link.frame.symbols, -1)
    np.testing.assert_allclose(out["symbols"].ravel(), symbols.ravel(), atol=0.05)
    llrs = np.array(llr_sink.data(), np.uint8).view(np.int8).reshape(2, -1, 2, 64)
    first_bits = np.take_along_axis(llrs[:, :, 0], link.frame.tone_map.data_bins[None], axis=2)
    np.testing.assert_array_equal(first_bits > 0, symbols.real < 0)


def test_stages_take_frames_that_have_no_tag():
    def without_sync(top, link):
        sync, decoder = receive_chain(top, link, stages=(stages := {}))
        top.disconnect(sync, stages["cfo_estimator"])
        return stages["cfo_estimator"], decoder

    link = mp.Link(payload_bytes=30)
    got = Reception(link, air(link, 3, gap=0), without_sync).run()
    assert got.payloads == seeded(link, 3)
    assert [frame.start for frame in got.frames] == [n * link.frame_len for n in range(3)]


@pytest.mark.parametrize("block", [mp.receiver, mp.frame_sync, mp.detector, mp.transmitter])
def test_a_block_asks_for_a_link(block):
    with pytest.raises(TypeError, match="expected a Link"):
        block("2x2")


def test_a_bad_thread_count_is_named():
    with pytest.raises(ValueError, match="threads is -1"):
        mp.receiver(SHORT, threads=-1)


def test_our_blocks_leave_gnuradios_fft_wisdom_valid(tmp_path):
    theirs = "from gnuradio import fft; fft.fft_vcc(64, True, [])"
    ours = "from gnuradio import mimopilot as mp; mp.receiver(mp.Link())"
    stored = []
    for script in (theirs, f"{ours}; {theirs}"):
        environment = os.environ | {"HOME": str(tmp_path)}
        subprocess.run([sys.executable, "-c", script], env=environment, check=True)
        [wisdom] = tmp_path.rglob("*fftw_wisdom")
        stored.append(set(wisdom.read_text().splitlines()))
    assert stored[0] <= stored[1]
