"""What theory says of one link's training in a setup's channel."""

import math
import shlex
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, Self

import attrs
import numpy as np
import yaml

from .. import theory
from ..arrays import FloatArray
from ..decibels import decibels
from ..link import Link
from ..link.frame_format import RMS
from ..settings import plain
from ..setups import Setup
from ..simulation import Channel
from ..simulation.levels import mean_tap_powers
from ..training.shaping import fills_the_band, power_beyond

ROUGH_DRAWS = 512
"""Enough to draw a curve, or to choose among lengths, without the common phase."""

_MODELLED = ("snr_db", "profile", "cfo", "linewidth_hz", "rx_linewidth_share")


def unmodelled_settings(channel: Channel) -> list[str]:
    """The keys that are set in `channel`, and that no prediction accounts for."""
    defaults = Channel().to_dict()
    return [
        key
        for key, value in channel.to_dict().items()
        if key not in _MODELLED and value != defaults[key]
    ]


@attrs.frozen(kw_only=True, eq=False)
class Conditions:
    """A setup's channel as theory takes it. Its offset and phase noise are left uncorrected."""

    snr_db: float
    tap_powers: FloatArray
    oscillators: tuple[theory.Oscillators, ...]

    @classmethod
    def of(cls, link: Link, channel: Channel) -> Self:
        channel.check(link)
        widths = channel.each("linewidth_hz", link.users) / link.spacing_hz
        at_receiver = channel.rx_linewidth_share * widths.min()
        return cls(
            snr_db=math.inf if channel.snr_db is None else channel.snr_db,
            tap_powers=mean_tap_powers(link, channel),
            oscillators=tuple(
                theory.Oscillators(
                    cfo=cfo, linewidth=width, rx_share=at_receiver / width if width else 1
                )
                for cfo, width in zip(channel.each("cfo", link.users), widths, strict=True)
            ),
        )

    @property
    def drifts(self) -> bool:
        return any(user.cfo or user.is_random for user in self.oscillators)

    def with_cfo(self, cfo: float) -> Self:
        users = tuple(attrs.evolve(user, cfo=cfo) for user in self.oscillators)
        return attrs.evolve(self, oscillators=users)

    def noise_variance(self, link: Link) -> float:
        return link.frame.power * 10 ** (-self.snr_db / 10)


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Assessment:
    link: Link
    conditions: Conditions
    options: Mapping[str, Any]
    """What was set as `link.training` to get this link."""

    @classmethod
    def of(cls, setup: Setup, options: Mapping[str, Any] | None = None) -> Self:
        """The setup's own training, or the one that it has with `options` as `link.training`."""
        link = (setup if options is None else setup.changed({"link.training": options})).link
        conditions = Conditions.of(link, setup.channel)
        return cls(
            link=link, conditions=conditions, options=options or {"kind": link.training.kind}
        )

    @property
    def label(self) -> str:
        """The kind, with the options that tell it from others of its kind at a glance."""
        words = [self.link.training.kind]
        for key, value in self.options.items():
            if key == "max_par_db":
                words.append(f"{float(self.link.training.to_dict()[key]):g} dB")
            elif key not in ("kind", "symbols", "cfo", "snr_db", "profile", "linewidth", "stored"):
                words.append(f"{key}={value!s}" if np.isscalar(value) else f"{key}=…")
        return " ".join(words)

    @property
    def assignment(self) -> str:
        """The argument of --set that puts this training on the link."""
        text = yaml.safe_dump(
            plain(self.options), default_flow_style=True, sort_keys=False, width=math.inf
        )
        return shlex.quote(f"link.training={text.strip()}")

    @cached_property
    def par_db(self) -> float:
        return theory.par_db(self.link.training.blocks)

    def keeps(self, max_par_db: float | None) -> bool:
        return max_par_db is None or self.par_db <= max_par_db

    @property
    def overhead(self) -> float:
        return theory.overhead(self.link.training, self.link.frame_len)

    @cached_property
    def out_of_band(self) -> float:
        """The part of the training's power outside the used tones' span.

        On an oversampled link whose tones fill the chip band, the pulse's rolloff counts as inside.
        """
        link = self.link
        edge = link.training.band.edge
        if link.tones * link.oversampling == link.fft_len:
            edge *= 1 + link.rolloff
        return power_beyond(link.training, edge)

    @cached_property
    def observation(self) -> theory.Observation:
        return theory.observe(self.link.training, self.link.frame.training_starts)

    def error_db(self, conditions: Conditions | None = None, **options: Any) -> float:
        """The NMSE of `link.estimator`, with the options of `theory.predicted_nmse`."""
        conditions = conditions or self.conditions
        noise = conditions.noise_variance(self.link)
        arguments = (noise, self.link.estimator, conditions.tap_powers, conditions.oscillators)
        return float(decibels(theory.predicted_nmse(self.observation, *arguments, **options)))

    @cached_property
    def nmse_db(self) -> float:
        return self.error_db()

    @cached_property
    def nmse_tracked_db(self) -> float:
        """Without the common phase. With steady oscillators there is none to remove."""
        return self.error_db(common_phase=False) if self.conditions.drifts else self.nmse_db

    def to_dict(self) -> dict[str, Any]:
        link, powers = self.link, self.conditions.tap_powers
        noise = self.conditions.noise_variance(link)
        steady = attrs.evolve(self.conditions, oscillators=(theory.Oscillators(),) * link.users)
        cfo_variance = theory.cramer_rao_cfo(self.observation, noise, powers, link.rx_antennas)
        return {
            "label": self.label,
            "training": link.training,
            "blocks": link.training.count,
            "embedded": link.training.is_embedded,
            "samples": link.training.waveform.shape[1],
            "overhead": self.overhead,
            "par_db": self.par_db,
            "par_sampled_db": theory.par_db(link.training.blocks, oversampling=1),
            "backoff_db": float(decibels((RMS / link.frame.rms) ** 2)),
            "out_of_band": self.out_of_band,
            "fills_the_band": fills_the_band(link.training),
            "nmse_db": self.nmse_db,
            "nmse_tracked_db": self.nmse_tracked_db,
            "nmse_noise_db": self.error_db(steady) if self.conditions.drifts else self.nmse_db,
            "crb_db": float(decibels(theory.cramer_rao_nmse(self.observation, noise))),
            "cfo_crb": math.sqrt(cfo_variance),
        }


def ranked(
    assessments: Iterable[Assessment], common_phase: bool, max_par_db: float | None = None
) -> list[Assessment]:
    """The least error first; of errors alike to 0.1 dB, the shortest, and then the lowest PAR.

    Those past the limit come last.
    """

    def standing(each: Assessment) -> tuple[float, ...]:
        error = each.nmse_db if common_phase else each.nmse_tracked_db
        return not each.keeps(max_par_db), round(error, 1), each.overhead, each.par_db

    return sorted(assessments, key=standing)
