"""The papers' experiment on the kernels: timing is known, and no offset is corrected."""

import attrs
import numpy as np

from .._native import kernel
from ..arrays import ComplexArray, FloatArray
from ..link import Link, seeded_payload
from ..setups import Setup
from ..signal_path import estimate_channel, transmit
from ..simulation import Channel, config_text
from ..simulation.config import mean_tap_powers


def channel_at(setup: Setup) -> Channel:
    """The channel with `snr_db` as the papers mean it: of a data symbol, without its guard.

    A training symbol has the same SNR, unless the design has a `power_db`.
    """
    frame, channel = setup.link.frame, setup.channel
    if channel.snr_db is None:
        return channel
    return channel.replace(snr_db=channel.snr_db + 10 * np.log10(frame.power / frame.rms**2))


def _offsets(setup: Setup, spread: float) -> FloatArray:
    """[frame, user] uniform within `spread` of the channel's CFO, evenly and in random order."""
    rng, users = np.random.default_rng(setup.seed), setup.link.users
    strata = (2 * np.arange(setup.frames) + 1) / setup.frames - 1
    shuffled = np.transpose([rng.permutation(strata) for _ in range(users)])
    return setup.channel.each("cfo", users) + spread * shuffled


@attrs.frozen(kw_only=True, eq=False)
class Sounding:
    """A setup's frames as received. Setups of one seed meet the same taps and the same noise."""

    setup: Setup
    samples: ComplexArray
    """[frame, rx, sample]"""
    taps: ComplexArray
    """[frame, rx, tx, tap] the truth, with as many taps as the link estimates."""
    phases: FloatArray
    """[frame, user] of the oscillators at the training's first sample, the papers' time zero."""
    cfos: FloatArray
    """[frame, user]"""
    noise: float

    def estimates(self) -> ComplexArray:
        """[frame, rx, tx, tap] by the link's estimator, as if each phase began at zero.

        LMMSE is told the noise power and the delay profile, as in the papers.
        """
        link = self.setup.link
        powers = mean_tap_powers(link, self.setup.channel)
        cir = estimate_channel(link, self.samples, self.noise, powers)
        return cir * np.exp(-1j * np.repeat(self.phases, link.user_antennas, 1))[:, None, :, None]

    def errors(self) -> FloatArray:
        """[frame] squared error of the estimate, as a mean over antenna pairs of unit power."""
        return np.mean(np.sum(np.abs(self.estimates() - self.taps) ** 2, axis=-1), axis=(1, 2))


def sent_payloads(link: Link) -> list[bytes]:
    """[user] what every frame of a sounding carries."""
    return [seeded_payload(link, 0, user, 0) for user in range(link.users)]


def sound(setup: Setup, cfo_spread: float = 0) -> Sounding:
    """Send the setup's frames. With `cfo_spread`, each user has a new offset in each of them."""
    link = setup.link
    time_zero = link.frame.training_starts[0] + (link.guard == "cp") * link.training.guard_len
    medium = kernel.channel(config_text(link, channel_at(setup), int(time_zero)), setup.seed)
    sent = np.vstack([transmit(link, each, user) for user, each in enumerate(sent_payloads(link))])
    samples = np.empty((setup.frames, link.rx_antennas, link.frame_len), np.complex64)
    own, tail, truths = slice(medium.latency, medium.latency + link.frame_len), medium.tail, []
    for frame, offsets in zip(samples, _offsets(setup, cfo_spread).tolist(), strict=True):
        medium.set_cfo(offsets)
        medium.begin_frame()
        frame[:] = medium.process(sent, tail)[:, own]
        truths += medium.take_truths()
    taps, phases, cfos = (np.array([t[key] for t in truths]) for key in ("taps", "phase", "cfo"))
    return Sounding(
        setup=setup,
        samples=samples,
        taps=np.pad(taps, [(0, 0)] * 3 + [(0, link.taps - taps.shape[-1])]),
        phases=phases + 2 * np.pi * cfos * time_zero / link.fft_len,
        cfos=cfos,
        noise=truths[0]["noise"],
    )
