"""`Link`: the one description of both ends."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, Self

import yaml

from ..arrays import IntArray
from ..settings import SettingError, Settings, setting, settings, under, values
from ..settings.text_file import FilePath
from ..training import Band, Training, parse_design
from ..training.correlators import CORRELATORS, choose_correlator
from ..training.hopping import Hopping
from ..training.shaping import build_oversampled, check_oversampling, default_taps
from . import coding
from .frame_format import FrameFormat, lay_out
from .hopping_format import lay_out_hopping
from .pilots import default_pilot_count
from .presets import overlaid, preset_fields
from .tables import kernel_layout, layout_file

MAX_FFT_LEN = 8192
MAX_TX_ANTENNAS = 16
MAX_RX_ANTENNAS = 64
MAX_PAYLOAD_BYTES = 65535
MAX_SETUP_MEGABYTES = 1
SETUP_VERSION = 1
_MMSE = {"mmse": "lmmse"}


def _derived(low: int, doc: str) -> Any:
    """A count whose default follows from the FFT size."""
    return setting(values.optional(values.size(low, MAX_FFT_LEN)), None, doc=doc)


@settings
class Link(Settings):
    """A MIMO-OFDM link: validated once, immutable, and the main parameter of every block.

    Raises ValueError, with the field and the fix, for a link that cannot work.
    """

    fft_len: int = _derived(16, "Symbol length in samples; by default 64 times oversampling")
    cp_len: int = _derived(0, "Guard length in samples; by default a quarter of fft_len")
    guard: str = setting(values.choice("cp", "zp"), "cp", doc="Cyclic prefix or zero padding")
    tones: int = _derived(4, "Used subcarriers, around an empty DC; by default 13 in 16")
    taps: int = _derived(1, "Length of the estimated impulse response; by default cp_len")
    pilots: int = _derived(0, "Pilot tones in each data symbol; by default 4 of 52, or 8 that hop")
    tx_antennas: int | tuple[int, ...] = setting(
        values.one_or_many(values.integer(1, MAX_TX_ANTENNAS), MAX_TX_ANTENNAS),
        1,
        doc="Transmit antennas, or a list with the number for each user",
    )
    rx_antennas: int = setting(
        values.optional(values.integer(1, MAX_RX_ANTENNAS)),
        None,
        doc="Receive antennas; by default one for each stream",
    )
    space_time: str = setting(
        values.choice("multiplex", "alamouti"),
        "multiplex",
        doc="A stream for each antenna, or one Alamouti-coded stream for each user",
    )
    training: Training = setting(
        parse_design, {"kind": "lambda_shift"}, doc="The training's kind, and that kind's options"
    )
    oversampling: int = setting(
        values.integer(1, 16),
        1,
        doc="Samples for each chip of the training, which is then shaped by a root raised cosine",
    )
    rolloff: float = setting(values.number(0.05, 1), 0.25, doc="Excess bandwidth of that pulse")
    preamble: bool = setting(
        values.boolean, True, doc="Send our sync preamble; without it the training must serve"
    )
    max_cfo: float = setting(
        values.optional(values.number(0, MAX_FFT_LEN / 2)),
        None,
        doc="Largest carrier offset that the receiver looks for, in subcarrier spacings; "
        "by default 8.5, and any with hopping",
    )
    modulation: str = setting(
        values.choice(*coding.BITS_PER_TONE, aliases=coding.MODULATION_ALIASES),
        "qpsk",
        doc="bpsk, qpsk, 16qam, 64qam or 256qam",
    )
    code_rate: str = setting(
        values.choice(*coding.CODE_RATES, aliases=coding.CODE_RATE_ALIASES),
        "1/2",
        doc="1/2, 2/3, 3/4 or none",
    )
    payload_bytes: int = setting(
        values.size(0, MAX_PAYLOAD_BYTES),
        500,
        doc="The most that a frame carries for one user; 0 makes a sounding link",
    )
    sample_rate: float = setting(values.number(1, 1e12, "Hz"), 1e6, doc="Sample rate in Hz")
    estimator: str = setting(
        values.choice("ls", "lmmse", aliases=_MMSE), "lmmse", doc="ls or lmmse"
    )
    correlator: str = setting(
        values.choice("auto", *CORRELATORS),
        "auto",
        doc="How the estimator correlates with the training; auto takes the cheapest that applies",
    )
    detector: str = setting(
        values.choice("zf", "lmmse", "ml", aliases=_MMSE),
        "lmmse",
        doc="zf, lmmse, or ml (maximum likelihood, for two multiplexed streams)",
    )
    effort: str = setting(
        values.choice("normal", "best", aliases={"default": "normal"}),
        "normal",
        doc="normal, or best: ml in place of lmmse detection, and retries of frames that fail",
    )

    read_setup: ClassVar[Callable[..., Any]]
    """Supplied by `setups`, which knows a file's other sections and so can check all of it."""

    @classmethod
    def load(cls, path: FilePath) -> "Link":
        """The link of a setup file."""
        return cls.read_setup(path).link

    def save(self, path: FilePath) -> None:
        """Write a setup file that `load` reads back as this link."""
        text = self.to_yaml()
        if len(text) > MAX_SETUP_MEGABYTES * 2**20:
            raise ValueError(
                f"this link's training is past a setup file's limit of {MAX_SETUP_MEGABYTES} MB; "
                "save its values with numpy.save, and name that file in the setup"
            )
        Path(path).expanduser().write_text(text, encoding="utf-8")

    def save_layout(self, path: FilePath) -> None:
        """Write the tables from which a C++ program makes kernels and blocks for this link."""
        Path(path).expanduser().write_bytes(layout_file(self))

    def to_yaml(self) -> str:
        """The text of a setup file with every field."""
        setup = {"version": SETUP_VERSION, "link": self.to_dict()}
        return yaml.safe_dump(setup, sort_keys=False, default_flow_style=None, width=100)

    @classmethod
    def preset(cls, name: str, /, **changes: Any) -> Self:
        """A ready-made link, with any fields changed."""
        return cls(**overlaid(preset_fields(name), changes))

    @property
    def user_antennas(self) -> tuple[int, ...]:
        return self.tx_antennas if isinstance(self.tx_antennas, tuple) else (self.tx_antennas,)

    @property
    def users(self) -> int:
        return len(self.user_antennas)

    @property
    def total_tx_antennas(self) -> int:
        return sum(self.user_antennas)

    @property
    def streams(self) -> int:
        """Data streams of all users together."""
        return self.users if self.space_time == "alamouti" else self.total_tx_antennas

    @property
    def has_two_streams(self) -> bool:
        """Multiplexed ones, which the ml detector can search jointly."""
        return (self.space_time, self.streams) == ("multiplex", 2)

    @property
    def used_bins(self) -> IntArray:
        """FFT bins of the used subcarriers, in order of frequency."""
        return self.training.band.used_bins

    @property
    def spacing_hz(self) -> float:
        return self.sample_rate / self.fft_len

    @property
    def frame(self) -> FrameFormat:
        return self.__dict__["_frame"]

    @property
    def frame_len(self) -> int:
        return self.frame.length

    @cached_property
    def layout(self) -> Any:
        """The tables that the C++ kernels and blocks read."""
        return kernel_layout(self)

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in self.__dict__.items() if key != "layout"}

    def _complete(self) -> None:
        self._fill_defaults()
        self._check_sizes()
        self._check_antennas()
        self._check_detector()
        self._set("_frame", self._lay_out())
        self._set("training", self.frame.training)
        if self.correlator != "auto":
            with under("correlator"):
                choose_correlator(self.training, self.correlator)

    def _lay_out(self) -> FrameFormat:
        design, band = parse_design(self.training), self._band()
        check_oversampling(band, self.oversampling)
        if isinstance(design, Hopping):
            return lay_out_hopping(self, design, band)
        with under("training"):
            training = build_oversampled(design, band, self.oversampling, self.rolloff)
        return lay_out(self, training)

    def _band(self) -> Band:
        return Band(
            fft_len=self.fft_len,
            cp_len=self.cp_len,
            guard=self.guard,
            tones=self.tones,
            taps=self.taps,
            user_antennas=self.user_antennas,
        )

    def _fill_defaults(self) -> None:
        def default(key: str, value: float) -> None:
            if getattr(self, key) is None:
                self._set(key, value)

        default("fft_len", 64 * self.oversampling)
        chips = self.fft_len // self.oversampling
        default("cp_len", chips // 4 * self.oversampling)
        default("tones", max(4, 2 * (13 * chips // 32)))
        design = parse_design(self.training)
        taps = default_taps(self.cp_len, self.tones, self.oversampling)
        # A design that is built at the radio's rate needs a tone for each tap.
        default("taps", taps if design.is_shaped else min(taps, self.tones))
        if isinstance(design, Hopping):
            default("pilots", Hopping.default_pilots(self._band()))
            default("max_cfo", self.fft_len / 2)
        default("max_cfo", 8.5)
        default("pilots", default_pilot_count(self.tones, self.users))
        default("rx_antennas", self.streams)

    def _check_sizes(self) -> None:
        limits = {
            "cp_len": (self.fft_len, "fft_len"),
            "tones": (self.fft_len, "fft_len"),
            "taps": (min(self.cp_len + 1, self.fft_len), "what a guard of cp_len covers"),
            "pilots": (self.tones - 1, "all tones but one"),
        }
        for key, (limit, reason) in limits.items():
            if getattr(self, key) > limit:
                raise SettingError(
                    key, f"{getattr(self, key)} is more than {reason}; use at most {limit}"
                )

    def _check_detector(self) -> None:
        if self.detector == "ml" and not self.has_two_streams:
            raise SettingError(
                "detector",
                f"ml searches over two multiplexed streams, and this link has {self.streams} with "
                f"space_time {self.space_time}; use lmmse, or multiplex two tx_antennas in all",
            )

    def _check_antennas(self) -> None:
        if self.total_tx_antennas > MAX_TX_ANTENNAS:
            raise SettingError(
                "tx_antennas",
                f"{self.total_tx_antennas} in all is past the limit; use at most {MAX_TX_ANTENNAS}",
            )
        if self.space_time == "alamouti" and max(self.user_antennas) != 2:
            raise SettingError(
                "space_time",
                "alamouti codes over two antennas of a user; set tx_antennas to 2 "
                "(in a list, 1 or 2 for each user), or use multiplex",
            )
        if self.payload_bytes and self.streams > self.rx_antennas:
            raise SettingError(
                "rx_antennas",
                f"{self.rx_antennas} cannot separate {self.streams} streams; use at least "
                f"{self.streams}, fewer tx_antennas, space_time alamouti, or payload_bytes 0 to "
                "sound the channel only",
            )


def check_link(link: object) -> None:
    if not isinstance(link, Link):
        raise TypeError(f'expected a Link, such as Link.preset("2x2"), not {type(link).__name__}')
