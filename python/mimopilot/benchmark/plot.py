"""The loss curves as a picture."""

from pathlib import Path
from typing import Any

from .sensitivity import TARGET_LOSS

_STYLES = {"mimopilot": "C0o-", "known channel": "k.:", "ofdm_rx": "C3s--"}


def plot_losses(rows: list[dict[str, Any]], path: Path) -> None:
    """A panel for each case of `sensitivity`."""
    from matplotlib.figure import Figure

    cases = list(dict.fromkeys(row["case"] for row in rows))
    figure = Figure(figsize=(4 * len(cases), 3.8), layout="constrained")
    panels = figure.subplots(1, len(cases), sharey=True, squeeze=False)[0]
    for row in rows:
        points = [(point["snr_db"], point["loss"]) for point in row["curve"] if point["loss"]]
        reached = "not reached" if row["snr_db"] is None else f"{row['snr_db']:.1f} dB"
        panels[cases.index(row["case"])].semilogy(
            *zip(*points, strict=True),
            _STYLES[row["receiver"]],
            markersize=4,
            label=f"{row['receiver']}: {reached}",
        )
    for panel, case in zip(panels, cases, strict=True):
        panel.axhline(TARGET_LOSS, color="grey", linewidth=0.8)
        panel.set(title=case, xlabel="SNR (dB)", ylim=(0.005, 1))
        panel.grid(which="both", alpha=0.3)
        panel.legend(loc="lower center", fontsize="small")
    panels[0].set_ylabel("Share of frames lost")
    figure.savefig(path, dpi=120)
