"""The report of a run on radios, as text."""

import math
from typing import Any

from ..radio.advice import advice
from .output import columns

_STATUS = {
    "frames_sent": "sent {}",
    "frames_ok": "ok {}",
    "measured_snr_db": "SNR {:.1f} dB",
    "peak_dbfs": "peak {:.0f} dBFS",
    "overflows": "overflows {}",
    "underflows": "underflows {}",
    "late": "late {}",
}
_ROWS = {
    "frames_sent": ("Frames sent", "{}"),
    "frames_detected": ("Frames found", "{}"),
    "frames_ok": ("Frames delivered", "{}"),
    "per": ("Frame error rate", "{:.3g}"),
    "ber": ("Bit error rate", "{:.3g}"),
    "measured_snr_db": ("Measured SNR", "{:.1f} dB"),
    "cfo_hz": ("Carrier offset", "{:+z.0f} Hz"),
    "level_dbfs": ("Mean level", "{:.1f} dBFS"),
    "peak_dbfs": ("Peak level", "{:.1f} dBFS"),
    "overflows": ("Overflows", "{}"),
    "underflows": ("Underflows", "{}"),
    "late": ("Late bursts", "{}"),
    "file_bytes": ("Bytes written", "{}"),
    "recording": ("Recording", "{}"),
}


def _known(value: Any) -> list[Any]:
    items = value if isinstance(value, list) else [value]
    return [
        item
        for item in items
        if item is not None and (not isinstance(item, float) or math.isfinite(item))
    ]


def status_line(report: dict[str, Any]) -> str:
    known = {key: _known(report.get(key)) for key in _STATUS}
    return "  ".join(form.format(max(known[key])) for key, form in _STATUS.items() if known[key])


def end_line(side: str, end: dict[str, Any]) -> str:
    gains = ", ".join(f"{gain:g}" for gain in end["gain"])
    return (
        f"{side}: {end['model']} {end['serial']}, {end['frequency'][0] / 1e6:.10g} MHz, "
        f"{end['sample_rate'] / 1e6:.7g} MS/s, gain {gains} dB, on {', '.join(end['antenna'])}"
    )


def summary(report: dict[str, Any]) -> str:
    ends = [
        end_line(side, report["radio"][side]) for side in ("tx", "rx") if side in report["radio"]
    ]
    rows = [
        (label, ", ".join(map(form.format, known)))
        for key, (label, form) in _ROWS.items()
        if (known := _known(report.get(key)))
    ]
    return "\n".join([*ends, columns(rows, "  "), *advice(report).values()])
