"""What `mimopilot design` prints."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from ..link import Link
from ..settings import plain, shown
from ..setups import Setup
from .output import columns

Row = Mapping[str, Any]


def _value(value: Any) -> str:
    value = plain(value)
    if isinstance(value, float):
        return f"{value:g}"
    return value if isinstance(value, str) else shown(value)


def heading(setup: Setup) -> str:
    link, channel = setup.link, setup.channel
    snr = "no noise" if channel.snr_db is None else f"SNR {channel.snr_db:g} dB"
    rate = f" at oversampling {link.oversampling}" if link.oversampling > 1 else ""
    return (
        f"{link.total_tx_antennas}×{link.rx_antennas}, {link.tones} of {link.fft_len} tones{rate}, "
        f"{link.taps} taps, {link.estimator}; {snr}, profile {_value(channel.profile)}, "
        f"uncorrected CFO {_value(channel.cfo)}, linewidth {_value(channel.linewidth_hz)} Hz"
    )


def report(row: Row, link: Link) -> str:
    options = ", ".join(
        f"{key}: {_value(value)}"
        for key, value in link.training.to_dict().items()
        if value is not None and not isinstance(value, Mapping)
    )
    cfo_bound = f"{row['cfo_crb']:.2g} spacings RMS ({row['cfo_crb'] * link.spacing_hz:.3g} Hz)"
    whole = "their tones; PAR is of the pilots alone" if row["embedded"] else "the frame"
    return columns(
        [
            ("Training", options),
            ("Length", f"{row['samples']} samples, {row['overhead']:.1%} of {whole}"),
            ("PAR", f"{row['par_db']:.2f} dB at 16×, {row['par_sampled_db']:z.2f} dB at 1×"),
            ("  frame turned down by", f"{row['backoff_db']:z.1f} dB"),
            ("Power in the guard band", f"{row['out_of_band']:.1%}"),
            ("Channel NMSE", f"{row['nmse_db']:.2f} dB"),
            ("  without the common phase", f"{row['nmse_tracked_db']:.2f} dB"),
            ("  from noise alone", f"{row['nmse_noise_db']:.2f} dB"),
            ("Cramér-Rao bound, unbiased", f"{row['crb_db']:.2f} dB"),
            ("  of the CFO", cfo_bound if math.isfinite(row["cfo_crb"]) else "not measurable"),
        ]
    )


def _remarks(row: Row) -> str:
    remarks = [] if row["keeps_limit"] else ["past the PAR limit"]
    if row["out_of_band"] >= 0.005:
        remarks.append(f"{row['out_of_band']:.0%} in the guard band")
    if row["embedded"]:
        remarks.append("inside the data; PAR of the pilots alone")
    return ", ".join(remarks)


def comparison(rows: Sequence[Row], common_phase: bool) -> str:
    order = "NMSE" if common_phase else "Tracked"
    head = ("Design", "Blocks", "Overhead", "PAR 16×", "PAR 1×", "Noise", "NMSE", "Tracked", "")
    body = [
        (
            row["label"],
            f"{row['blocks']:6}",
            f"{row['overhead']:8.1%}",
            f"{row['par_db']:z7.1f}",
            f"{row['par_sampled_db']:z6.1f}",
            *(f"{row[key]:z5.1f}" for key in ("nmse_noise_db", "nmse_db")),
            f"{row['nmse_tracked_db']:z7.1f}",
            _remarks(row),
        )
        for row in rows
    ]
    return (
        f"{columns([head, *body])}\n\nIn dB. Noise is the channel NMSE from noise alone, and "
        f"Tracked the NMSE without the common phase.\nRanked by {order}."
    )
