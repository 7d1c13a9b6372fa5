"""The loss curves as a picture."""

from pathlib import Path
from typing import Any

from .sensitivity import TARGET_LOSS

_STYLES = {"default": "C0o-", "best": "C2^-", "known_channel": "k.:", "ofdm_rx": "C3s--"}


def _draw(panel: Any, row: dict[str, Any], receivers: list[str]) -> None:
    for receiver in receivers:
        curve = [point for point in row["curves"][receiver] if point["loss"]]
        snr_db = row[f"{receiver}_db"]
        reached = "not reached" if snr_db is None else f"{snr_db:.1f} dB"
        panel.plot(
            [point["snr_db"] for point in curve],
            [point["loss"] for point in curve],
            _STYLES[receiver],
            markersize=4,
            label=f"{receiver.replace('_channel', ' channel')}: {reached}",
        )
    panel.axhline(TARGET_LOSS, color="grey", linewidth=0.8)
    panel.set(xlabel="SNR (dB)", yscale="log", ylim=(0.005, 1))
    panel.grid(which="both", alpha=0.3)
    panel.legend(loc="lower left", fontsize="small", handlelength=1.2)


def plot_losses(rows: list[dict[str, Any]], path: Path) -> None:
    """A panel for each row of `sensitivity`. `ofdm_rx` lies so far off that it has its own SNRs."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(1 + 4.5 * len(rows), 3.8), layout="constrained")
    for row, part in zip(rows, figure.subfigures(1, len(rows), squeeze=False)[0], strict=True):
        groups = [[name for name in row["curves"] if name != "ofdm_rx"]]
        groups += [["ofdm_rx"]] * ("ofdm_rx" in row["curves"])
        widths = [3, 2][: len(groups)]
        panels = part.subplots(1, len(groups), sharey=True, squeeze=False, width_ratios=widths)[0]
        for panel, receivers in zip(panels, groups, strict=True):
            _draw(panel, row, receivers)
        part.suptitle(row["case"], parse_math=False)
        panels[0].set_ylabel("Share of frames lost")
    figure.savefig(path, dpi=110)
