"""What to change, from the report of a run."""

from typing import Any

_QUIETEST_PEAK = -60
"""dBFS. A 12-bit converter has two steps left there."""
_MOST_IMBALANCE = 20


def advice(report: dict[str, Any]) -> dict[str, str]:
    """A sentence for each symptom that the report shows, by the symptom's name."""
    peaks = report.get("peak_dbfs", [])
    slow_host = (
        "lower link.sample_rate, close other programs, set the CPU governor to performance, "
        "or use a USB 3 or 10 GbE port"
    )
    # A receiver on its own cannot tell whether anything was sent.
    is_due = report.get("frames_sent") or "tx" not in report["radio"]
    symptoms = {
        "clipping": report.get("clipped")
        and f"{report['clipped']} samples clipped: lower radio.rx_gain or radio.tx_gain by 10 dB.",
        "level": peaks
        and max(peaks) < _QUIETEST_PEAK
        and "The input is very weak: check the cables and radio.rx_antenna, "
        "and raise radio.rx_gain or radio.tx_gain.",
        "balance": peaks
        and max(peaks) - min(peaks) > _MOST_IMBALANCE
        and f"Antenna {peaks.index(min(peaks))} is over {_MOST_IMBALANCE} dB below another: "
        "check its cable and its connector.",
        "overflows": report.get("overflows")
        and f"The host fell behind the receiver, and lost {report['lost_samples']} samples: "
        f"record to a faster disk if at all, {slow_host}.",
        "underflows": (report.get("underflows") or report.get("late"))
        and f"The host fell behind the transmitter: raise radio.interval, {slow_host}.",
        "dropped_packets": report.get("dropped_packets")
        and "Packets were lost on their way to the device: check its cable, and the MTU.",
        "refused": report.get("refused")
        and f"{report['refused']} datagrams were too long to send: raise link.payload_bytes.",
        "payloads": report.get("false_payloads")
        and f"{report['false_payloads']} payloads passed the CRC but are not the test frames: "
        "give both ends the same --seed, or receive with --file or --udp.",
        "decoding": report.get("frames_detected")
        and not any(report["users_ok"])
        and not report["false_payloads"]
        and "Frames were found, but none passed its CRC: check that both ends have the same link, "
        "and at a low SNR use a sturdier link.modulation.",
        "frames": is_due
        and report.get("frames_detected") == 0
        and "No frame was found: check cables, connectors and gains, "
        "and that both ends have the same setup.",
    }
    return {name: text for name, text in symptoms.items() if text}
