"""A link as the kernels take it; layout.h describes each entry."""

import json
import math
import zlib
from typing import TYPE_CHECKING, Any

import attrs

from .._native import kernel
from ..settings.number_table import number_rows, number_table
from ..training.correlators import choose_correlator
from ..training.hopping import Hopping
from .coding import BITS_PER_TONE, CODE_RATES

if TYPE_CHECKING:
    from .link import Link

BEST_EFFORT_RETRIES = 2


def _detector(link: "Link") -> str:
    improves = link.effort == "best" and link.detector == "lmmse" and link.has_two_streams
    return "ml" if improves else link.detector


def _hopping_table(link: "Link") -> dict[str, Any] | None:
    design, tone_map = link.training.design, link.frame.tone_map
    if not isinstance(design, Hopping):
        return None
    tracker = design.tracker or ("smoothed" if design.method == "refined" else "printed")
    return {
        "blocks": link.training.count,
        "nulls": tone_map.null_bins.shape[1],
        "null_bins": tone_map.null_bins,
        "revisit": tone_map.revisit,
        "marker_symbols": tone_map.marker_symbols,
        "method": getattr(kernel.cfo_method, design.method),
        "tracker": getattr(kernel.tracker_kind, tracker),
    }


def kernel_layout(link: "Link", rx_antennas: int | None = None) -> Any:
    """With `rx_antennas`, for a station that has only so many."""
    return kernel.layout(number_rows(_tables(link, rx_antennas)))


def layout_file(link: "Link") -> bytes:
    """What `kernel::load_layout` reads: the format's version, a CRC, the link and its tables."""
    body = f"# {json.dumps(link.to_dict())}\n{number_table(_tables(link))}".encode()
    return b"mimopilot-layout 1 %d\n%b" % (zlib.crc32(body), body)


def _tables(link: "Link", rx_antennas: int | None = None) -> dict[str, Any]:
    frame, training = link.frame, link.training
    tone_map = frame.tone_map
    correlator, structure = choose_correlator(training, link.correlator)
    return {
        "fft_len": link.fft_len,
        "cp_len": link.cp_len,
        "zero_padded": link.guard == "zp",
        "taps": link.taps,
        "rx_antennas": rx_antennas or link.rx_antennas,
        "user_antennas": link.user_antennas,
        "used_bins": link.used_bins,
        "sample_rate": link.sample_rate,
        "frame_len": frame.length,
        "preamble": frame.preamble,
        "estimator": getattr(kernel.estimator_kind, link.estimator),
        "detector": getattr(kernel.detector_kind, _detector(link)),
        "retries": BEST_EFFORT_RETRIES if link.effort == "best" else 0,
        "correlator": attrs.asdict(structure)
        | {"kind": getattr(kernel.correlator_kind, correlator)},
        "sync": {
            "length": frame.sync.length,
            "period": frame.sync.period,
            "max_cfo": link.max_cfo,
            "probes": dict(enumerate(map(attrs.asdict, frame.sync.probes))),
        },
        "training": {
            "block_len": training.block_len,
            "guard_len": training.guard_len,
            "starts": frame.training_starts[: frame.own_blocks],
            "blocks": training.blocks[:, : frame.own_blocks],
            "centre": frame.training_centre,
        },
        "data": {
            "symbols": frame.symbols,
            "start": frame.data_start,
            "data_tones": tone_map.data_bins.shape[1],
            "pilot_tones": tone_map.pilot_bins.shape[1],
            "data_bins": tone_map.data_bins,
            "pilot_bins": tone_map.pilot_bins,
            "pilots": tone_map.pilots * frame.tone_amplitude,
            "amplitude": frame.tone_amplitude / math.sqrt(link.total_tx_antennas),
        },
        "hopping": _hopping_table(link),
        "coding": {
            "payload_bytes": link.payload_bytes,
            "bits_per_tone": BITS_PER_TONE[link.modulation],
            "rate": getattr(kernel.code_rate, CODE_RATES[link.code_rate]),
            "alamouti": link.space_time == "alamouti",
        },
    }
