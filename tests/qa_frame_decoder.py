import binascii

import numpy as np
import pytest
from codec_links import links
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.link.presets import preset_names
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import frame_bits, viterbi

STEPS_PER_NAT = 4


def decode(link, soft_bits, decoder=None):
    """From each user's LLRs [stream, symbol, tone, bit]. Other bins hold rubbish."""
    values = np.clip(np.rint(np.concatenate(soft_bits)), -128, 127)
    frame = mp.kernel.rx_frame(link)
    frame.llrs[:] = -99
    llrs = frame.llrs.reshape(link.streams, link.frame.symbols, -1, link.fft_len)
    rows = np.arange(link.frame.symbols)[:, None]
    llrs.transpose(0, 1, 3, 2)[:, rows, link.frame.tone_map.data_bins] = values
    (decoder or mp.kernel.frame_decoder(link)).process(frame)
    return frame.payloads


def signs(link, payload, user=0, sequence=0, length=None):
    packet = frame_bits.packet(link, payload, user, sequence, length)
    return 1 - 2 * frame_bits.tone_bits(link, packet, user)


def awgn_llrs(rng, signs, snr_db, frames):
    """In the detector's steps; `snr_db` is of one bit on its own axis."""
    snr = 10 ** (snr_db / 10)
    return (
        STEPS_PER_NAT * 2 * (snr * signs + np.sqrt(snr) * rng.normal(size=(frames, *signs.shape)))
    )


@settings(max_examples=80)
@given(links(), st.integers(0, 65000), st.floats(0, 1), st.sampled_from([1, 20, 128]))
def test_every_user_gets_back_what_it_sent(link, sequence, fill, scale):
    rng = np.random.default_rng(sequence)
    sent = [rng.bytes(round(fill * link.payload_bytes)) for _ in range(link.users)]
    soft = [scale * signs(link, data, user, sequence + user) for user, data in enumerate(sent)]
    for user, result in enumerate(decode(link, soft)):
        assert result.crc_ok
        assert (result.sequence, result.length) == (sequence + user, len(sent[user]))
        assert result.bytes == sent[user].ljust(link.payload_bytes, b"\0")


def test_the_longest_payload_survives_noise(vector_target):
    link = mp.Link(payload_bytes=65535)
    rng = np.random.default_rng(1)
    payload = rng.bytes(65535)
    (result,) = decode(link, awgn_llrs(rng, signs(link, payload), 7, 1))
    assert result.crc_ok
    assert result.bytes == payload


@pytest.mark.parametrize(("rate", "snr_db"), [("1/2", 2.3), ("2/3", 4.1), ("3/4", 5.2)])
def test_it_loses_no_more_frames_than_a_floating_point_decoder(rate, snr_db):
    """The model gets the same noise, unquantised, and a signal that is 0.05 dB weaker."""
    link = mp.Link(code_rate=rate, payload_bytes=200)
    frames, sent, decoder = 600, signs(link, b"soft"), mp.kernel.frame_decoder(link)
    soft = awgn_llrs(np.random.default_rng(2), sent, snr_db, frames)
    lost = sum(not decode(link, [llrs], decoder)[0].crc_ok for llrs in soft)

    source, inverted = frame_bits.bit_map(link)
    size = frame_bits.codeword_len(link)
    weaker = awgn_llrs(np.random.default_rng(2), sent, snr_db - 0.05, frames) * (1 - 2 * inverted)
    codewords = np.array([np.bincount(source.ravel(), llrs.ravel(), size) for llrs in weaker])
    wrong = viterbi.decode(codewords) != frame_bits.packet(link, b"soft")
    assert 30 < lost <= wrong.any(axis=1).sum()


@pytest.mark.parametrize("payload_bytes", [1, 37, 500, 1500])
@pytest.mark.parametrize("levels", [range(-128, 128), [-128, 127], [-1, 0, 0, 1]])
def test_instruction_sets_agree_on_any_input(payload_bytes, levels, vector_target):
    link = mp.Link(payload_bytes=payload_bytes)
    soft = np.random.default_rng(3).choice(levels, signs(link, b"").shape)
    (result,) = decode(link, [soft])
    mp.kernel.use_vector_target("")
    (best,) = decode(link, [soft])
    assert (result.bytes, result.sequence) == (best.bytes, best.sequence)
    assert not result.crc_ok
    assert result.length <= payload_bytes


@pytest.mark.parametrize("wrong", [0, 0.1, 0.5])
def test_full_scale_llrs_do_not_overflow(wrong, vector_target):
    """Away from the codeword's ends, scale changes no decision unless a metric wraps."""
    link = mp.Link(payload_bytes=502, modulation="bpsk", pilots=40)
    sent = signs(link, b"loud")
    assert sent.size == frame_bits.codeword_len(link), "repeats would add up past full scale"
    hard = sent * np.random.default_rng(4).choice([1, -1], sent.shape, p=[1 - wrong, wrong])
    (quiet,), (loud,) = decode(link, [hard]), decode(link, [127 * hard])
    assert quiet.bytes[50:-50] == loud.bytes[50:-50]


@pytest.mark.parametrize("name", [name for name in preset_names() if name != "wifi-ltf"])
def test_presets_decode(name):
    link = mp.Link.preset(name, payload_bytes=100)
    results = decode(link, [9 * signs(link, b"hi", user) for user in range(link.users)])
    assert [result.bytes[: result.length] for result in results] == [b"hi"] * link.users
    assert all(result.crc_ok for result in results)


def test_repeats_add_up():
    """Each bit is sent ten times, so it decodes 7 dB below the code's own limit."""
    link = mp.Link(fft_len=1024, cp_len=16, payload_bytes=1)
    soft = awgn_llrs(np.random.default_rng(5), signs(link, b"r"), -5, 20)
    assert all(decode(link, [llrs])[0].crc_ok for llrs in soft)


@pytest.mark.parametrize("fft_len", [64, 256, 2048])
@pytest.mark.parametrize("payload_bytes", [4, 100, 500])
@pytest.mark.parametrize("axis", ["tone", "stream", "bit"])
def test_a_frame_survives_losing_a_third_of_any_axis(fft_len, payload_bytes, axis):
    link = mp.Link(
        fft_len=fft_len, cp_len=16, tx_antennas=3, modulation="64qam", payload_bytes=payload_bytes
    )
    for third in range(3):
        soft = 20 * signs(link, b"fade")
        along = np.moveaxis(soft, {"stream": 0, "tone": 2, "bit": 3}[axis], 0)
        np.array_split(along, 3)[third][...] = 0
        assert decode(link, [soft])[0].crc_ok


def test_a_frame_survives_a_burst_in_time():
    link = mp.Link.preset("1x1")
    soft = 20 * signs(link, b"burst")
    soft[:, 30:50] = 0
    assert decode(link, [soft])[0].crc_ok


@pytest.mark.parametrize("rate", frame_bits.KEPT)
def test_silence_fails(rate, vector_target):
    link = mp.Link(code_rate=rate)
    (result,) = decode(link, [0 * signs(link, b"")])
    assert not result.crc_ok
    assert result.bytes == frame_bits.scrambler(0, 504)[4:].tobytes()


def test_a_length_past_payload_bytes_fails_despite_its_crc():
    link = mp.Link(payload_bytes=10)
    assert decode(link, [signs(link, b"", length=10)])[0].crc_ok
    (result,) = decode(link, [signs(link, b"", length=11)])
    assert (result.crc_ok, result.length) == (False, 10)


def test_swapped_users_fail():
    link = mp.Link(tx_antennas=[1, 1])
    results = decode(link, [signs(link, b"one", 1), signs(link, b"zero", 0)])
    assert [result.crc_ok for result in results] == [False, False]


def test_at_no_size_does_silence_or_another_users_packet_pass():
    """A CRC is affine, so whether it passes depends on the scramblers alone."""

    def mismatches(data):
        """For each payload size, the CRC of a packet of `data` XOR its last four bytes."""
        crc, found = binascii.crc32(data[:4]), []
        for end in range(5, len(data) - 3):
            crc = binascii.crc32(data[end - 1 : end], crc)
            found.append(crc ^ int.from_bytes(data[end : end + 4], "little"))
        return found

    size = 65535 + 8
    users = np.array([mismatches(frame_bits.scrambler(user, size).tobytes()) for user in range(16)])
    assert users.all()
    of_zeros = np.array(mismatches(bytes(size)))
    for user in range(1, 16):
        assert (users[:user] ^ users[user] ^ of_zeros).all()


def test_a_sounding_link_has_nothing_to_decode():
    link = mp.Link(payload_bytes=0)
    frame = mp.kernel.rx_frame(link)
    mp.kernel.frame_decoder(link).process(frame)
    assert frame.payloads == []


def test_a_frame_of_another_link_is_refused():
    with pytest.raises(ValueError, match="another link"):
        mp.kernel.frame_decoder(mp.Link()).process(mp.kernel.rx_frame(mp.Link(payload_bytes=9)))
