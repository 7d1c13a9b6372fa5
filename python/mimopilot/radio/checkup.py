"""The checks of `mimopilot doctor`."""

import importlib.util
import threading
import time
from collections.abc import Callable, Iterator

import attrs
import numpy as np
from gnuradio import gr, uhd

from .._version import VERSION
from ..arrays import ComplexArray
from ..link import Link, seeded_payload
from ..signal_path import receive, transmit
from ..simulation.levels import awgn_matrix
from .advice import advice
from .listener import Listening
from .radio import Radio
from .rig import Report, Rig
from .run import run
from .schedule import Schedule
from .sender import seeded_frames
from .simulated import PLUGIN, load_plugin

_SECONDS = 1.0
_LISTENING_FREQUENCY = 2.45e9
_HEADROOM = 1.5
_TIMED_SAMPLES = 200_000
_MOST_FRAMES_LOST = 0.1


@attrs.frozen
class Check:
    """`status` is ok, note or problem; the `detail` of a problem says what to change."""

    name: str
    status: str
    detail: str

    def to_dict(self) -> dict[str, str]:
        return attrs.asdict(self)


def check_install() -> Iterator[Check]:
    versions = f"gr-mimopilot {VERSION}, GNU Radio {gr.version()}, UHD {uhd.get_version_string()}"
    yield Check("install", "ok", versions)
    try:
        load_plugin()
    except OSError as error:
        yield Check("simulated USRP", "problem", f"{error}; build and install the module again")
    else:
        yield Check("simulated USRP", "ok", f"for other programs, UHD_MODULE_PATH={PLUGIN.parent}")
    if not importlib.util.find_spec("sigmf"):
        yield Check("sigmf", "note", "is not installed; to validate recordings, pip install sigmf")


def _timed(link: Link, samples: ComplexArray) -> tuple[int, float]:
    """The frames found, and the CPU seconds for each sample."""
    started = time.process_time()
    found = len(receive(link, samples))
    return found, max(time.process_time() - started, 1e-6) / samples.shape[1]


def check_host(link: Link, radio: Radio) -> Iterator[Check]:
    """Decodes frames and searches noise, in the shares that the radio's schedule gives them."""
    count = max(_TIMED_SAMPLES // link.frame_len, 2)
    users = [transmit(link, seeded_payload(link, 0, user), user) for user in range(link.users)]
    samples = np.tile((awgn_matrix(link) @ np.concatenate(users)).astype(np.complex64), count)
    noise = np.random.default_rng(0).standard_normal((*samples.shape, 2), np.float32) / 200
    quiet = noise.view(np.complex64)[..., 0]
    receive(link, samples[:, : link.frame_len])
    found, busy = _timed(link, samples + quiet)
    share = link.frame_len / Schedule.of(link, radio).period
    speed = 1 / (share * busy + (1 - share) * _timed(link, quiet)[1])
    detail = f"one core decodes {speed / 1e6:.3g} MS/s of this link's {link.sample_rate / 1e6:g}"
    if found != count:
        yield Check("host", "note", f"found {found} of {count} clean frames, so is not timed")
    elif speed < link.sample_rate:
        fix = "lower link.sample_rate, or leave time between frames with radio.interval"
        yield Check("host", "problem", f"{detail}; {fix}")
    elif speed < _HEADROOM * link.sample_rate:
        yield Check("host", "note", f"{detail}, which leaves little to spare")
    else:
        yield Check("host", "ok", detail)


def check_radio(
    rig: Rig,
    listen_only: bool,
    stop: threading.Event,
    on_progress: Callable[[Report], object],
) -> Iterator[Check]:
    """Receives for a second, and sends meanwhile if a transmitter and a frequency are named."""
    link, radio = rig.link, rig.radio
    has_tx, has_rx = bool(radio.tx_device or radio.device), bool(radio.rx_device or radio.device)
    sends = has_tx and radio.frequency is not None and not listen_only
    if not sends and not has_rx:
        yield Check("device", "note", "not checked; name one with --device, and a --frequency")
        return
    if radio.frequency is None:
        rig = attrs.evolve(rig, radio=radio.replace(frequency=_LISTENING_FREQUENCY))
        yield Check("frequency", "note", "none is given, so this only listens, at 2.45 GHz")
    frames = max(round(_SECONDS * link.sample_rate / Schedule.of(link, radio).period), 1)
    sending = seeded_frames(rig, frames) if sends else None
    try:
        listening = Listening(seconds=_SECONDS) if has_rx else None
        report = run(rig, sending, listening, stop, on_progress)
    except (ValueError, RuntimeError) as error:
        yield Check("device", "problem", str(error))
    else:
        yield from _checks_of(report, sends)


def _checks_of(report: Report, has_sent: bool) -> Iterator[Check]:
    for side in ("tx", "rx"):
        if end := report["radio"].get(side):
            yield Check(
                f"{side} device",
                "ok",
                f"{end['model']} {end['serial']}, {len(end['channels'])} channels at "
                f"{end['sample_rate'] / 1e6:.7g} MS/s and {end['frequency'][0] / 1e6:.10g} MHz",
            )
            yield Check(f"{side} locks", "ok", f"tuned; {', '.join(end['clock_source'])} reference")
    fine = {"underflows": "none, and no late bursts"} if has_sent else {}
    if "peak_dbfs" in report:
        peaks = ", ".join(f"{peak:.0f}" for peak in report["peak_dbfs"])
        fine = {"level": f"peaks at {peaks} dBFS", "clipping": "none", "overflows": "none"} | fine
    problems = {name: text for name, text in advice(report).items() if has_sent or name != "frames"}
    if has_sent and "per" in report:
        count = f"{report['frames_ok']} of {report['frames_sent']} delivered"
        fine["frames"] = f"{count}, at an SNR of {report['measured_snr_db']:.1f} dB"
        if report["per"] > _MOST_FRAMES_LOST:
            fix = "raise radio.tx_gain if nothing clips, or use a sturdier link.modulation"
            problems.setdefault("frames", f"{fine['frames']}; {fix}")
    for name, detail in (fine | problems).items():
        # With nothing on the air a weak input is as it should be.
        is_expected = name in ("level", "payloads", "decoding") and not has_sent
        yield Check(
            name, "ok" if name not in problems else "note" if is_expected else "problem", detail
        )
