"""The cost of the null-subcarrier search against the FFT size."""

import math
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import scipy.fft

from .._native import kernel
from ..link import Link
from ..signal_path import transmit
from .plan import Plan

_BLOCKS = 16
_RUNS_EACH = 20


def _seconds(work: Callable[[], object]) -> float:
    start = time.thread_time()
    work()
    return time.thread_time() - start


def _search_and_fft_seconds(fft_len: int, plan: Plan) -> tuple[float, float]:
    """The least of several runs: of the search with its correction, and of SciPy's FFT."""
    training: Any = {"kind": "hopping", "method": "printed", "symbols": _BLOCKS}
    link = Link(fft_len=fft_len, tones=fft_len, taps=16, payload_bytes=1, training=training)
    cfo = 0.3 * fft_len
    samples = transmit(link)[0] * np.exp(2j * np.pi * cfo * np.arange(link.frame_len) / fft_len)
    blocks = samples[: _BLOCKS * fft_len].astype(np.complex64).reshape(_BLOCKS, fft_len)
    frame, estimator = kernel.rx_frame(link), kernel.cfo_estimator(link)
    runs = []
    for _ in range(_RUNS_EACH * plan.runs):
        frame.samples[:], frame.info.cfo = samples, 0
        search = _seconds(lambda: estimator.search(frame))
        runs.append((search, _seconds(lambda: scipy.fft.fft(blocks))))
        if not abs(frame.info.cfo - cfo) < 0.01:
            raise RuntimeError("the null search is wrong, so its speed means nothing")
    search, transform = np.min(runs, axis=0).tolist()
    return search, transform


def null_search(plan: Plan) -> Iterator[dict[str, Any]]:
    """CPU time to find any CFO from 16 hopping nulls; growth is of the time per N·log₂N"""
    costs = []
    for fft_len in plan.fft_lens:
        search, transform = _search_and_fft_seconds(fft_len, plan)
        costs.append(1e9 * search / (fft_len * math.log2(fft_len)))
        yield {
            "fft_len": fft_len,
            "search_us": 1e6 * search,
            "ns_per_n_log_n": costs[-1],
            "growth": costs[-1] / costs[0],
            "over_fft": search / transform,
        }
