"""The fast channel estimators beside the general one."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._native import kernel
from ..link import Link
from ..training.correlators import applicable_correlators, choose_correlator
from .plan import Plan

_BATCH_SAMPLES = 1 << 15
"""Few enough to stay in the cache, as a frame that has just been transformed is."""
_RUN_SECONDS = 0.003
_RUNS_EACH = 4

_GOLAY = {"kind": "golay_set"}
_CASES: dict[str, dict[str, Any]] = {
    "lambda_shift, 2 antennas": {"tx_antennas": 2},
    "lambda_shift, 4 in 1 symbol": {"tx_antennas": 4, "tones": 64, "training": {"symbols": 1}},
    "lambda_shift, 16, FFT 1024": {
        "tx_antennas": 16,
        "fft_len": 1024,
        "taps": 32,
        "training": {"symbols": 1},
    },
    "alamouti, 8 antennas": {"tx_antennas": 8, "tones": 64, "training": {"kind": "alamouti"}},
    # The Golay paper's two examples of its savings.
    "golay_set, 8, CP 64": {"tx_antennas": 8, "training": _GOLAY},
    "golay_set, 4, ZP 128": {"tx_antennas": 4, "fft_len": 128, "guard": "zp", "training": _GOLAY},
}


def _nanoseconds(link: Link, plan: Plan) -> dict[str, float]:
    """The least of several runs, taken in turn so that a busy spell does not favour one."""
    shape = link.training.spectra(link.training.blocks[0]).shape
    count = max(1, _BATCH_SAMPLES // (shape[0] * shape[1]))
    noise = np.random.default_rng(plan.seed).standard_normal((count, *shape, 2), np.float32)
    spectra = noise.view(np.complex64)[..., 0]
    names = applicable_correlators(link.training)
    correlators = {
        name: kernel.training_correlator(link.replace(correlator=name)) for name in names
    }
    expected = correlators["general"].process(spectra)
    least = dict.fromkeys(names, np.inf)
    for name in names * (_RUNS_EACH * plan.runs):
        start, done, seconds = time.thread_time(), 0, 0.0
        while seconds < _RUN_SECONDS:
            matched = correlators[name].process(spectra)
            done, seconds = done + count, time.thread_time() - start
        least[name] = min(least[name], seconds / done * 1e9)
        if not np.linalg.norm(matched - expected) < 1e-4 * np.linalg.norm(expected):
            raise RuntimeError(f"correlator {name} is wrong, so its speed means nothing")
    return least


def estimators(plan: Plan) -> Iterator[dict[str, Any]]:
    """CPU time to correlate one receive antenna with the training, and the gain over general"""
    links = plan.links() or {
        case: Link(payload_bytes=0, rx_antennas=1, **fields) for case, fields in _CASES.items()
    }
    for case, link in links.items():
        if link.training.count == 0 or link.training.is_embedded:
            continue
        chosen, times = choose_correlator(link.training)[0], _nanoseconds(link, plan)
        for name, ns in times.items():
            gain, auto = times["general"] / ns, name == chosen
            yield {"case": case, "correlator": name, "ns": ns, "gain": gain, "auto": auto}
