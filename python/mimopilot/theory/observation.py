"""What one receive antenna sees of a training: the matrix S, and the time of each of its rows."""

from functools import cached_property

import attrs
import numpy as np
import scipy.fft

from ..arrays import ComplexArray, FloatArray, IntArray
from ..training import Band, Training


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Observation:
    """Windows in each of which the channel acts as a cyclic convolution: r = S·h.

    All theory starts from this, so any known signal that fits it is predicted, such as the
    pilot part of data symbols. Columns of S run over [tx, delay], and rows over [window, sample].
    """

    band: Band
    windows: ComplexArray
    """[tx, window, sample] as sent."""
    starts: IntArray
    """[window] the time of its first sample. Oscillators have zero phase at time 0."""

    @property
    def antennas(self) -> int:
        return len(self.windows)

    @property
    def window_len(self) -> int:
        return self.windows.shape[2]

    @cached_property
    def times(self) -> IntArray:
        """[row] in samples."""
        return (self.starts[:, None] + np.arange(self.window_len)).ravel()

    @cached_property
    def energy(self) -> FloatArray:
        """[tx] the diagonal of SᴴS."""
        return np.sum(np.abs(self.windows) ** 2, axis=(1, 2))

    def matrix(self, delays: IntArray) -> ComplexArray:
        """S as [row, tx, delay]."""
        columns = self.windows[
            ..., (np.arange(self.window_len)[:, None] - delays) % self.window_len
        ]
        return columns.transpose(1, 2, 0, 3).reshape(-1, self.antennas, len(delays))

    @cached_property
    def correlation(self) -> ComplexArray:
        """[tx, tx, lag] cyclic: entry ((a, l), (b, m)) of SᴴS is at [a, b, l − m]."""
        return scipy.fft.ifft(self._cross_spectra.transpose(2, 1, 0))

    def gram(self, rows: IntArray, columns: IntArray) -> ComplexArray:
        """The part of SᴴS between two lists of delays."""
        blocks = self.correlation[..., (rows[:, None] - columns) % self.window_len]
        return blocks.transpose(0, 2, 1, 3).reshape(
            self.antennas * len(rows), self.antennas * len(columns)
        )

    def convolve(self, cir: ComplexArray) -> ComplexArray:
        """S·h: [draw, row] from [draw, tx, tap]."""
        received = self._transform(cir) @ self._spectra
        return scipy.fft.ifft(received.transpose(1, 2, 0)).reshape(len(cir), -1)

    def correlate(self, received: ComplexArray) -> ComplexArray:
        """Sᴴ·r: [draw, tx, tap] from [draw, row]."""
        spectra = scipy.fft.fft(received.reshape(len(received), -1, self.window_len))
        by_bin = np.ascontiguousarray(spectra.transpose(2, 0, 1))
        return self._taps(by_bin @ self._spectra.conj().swapaxes(1, 2))

    def apply_gram(self, cir: ComplexArray) -> ComplexArray:
        """SᴴS·h, for [draw, tx, tap]."""
        return self._taps(self._transform(cir) @ self._cross_spectra)

    @cached_property
    def _spectra(self) -> ComplexArray:
        """[bin, tx, window]."""
        return np.ascontiguousarray(scipy.fft.fft(self.windows).transpose(2, 0, 1))

    @cached_property
    def _cross_spectra(self) -> ComplexArray:
        return self._spectra @ self._spectra.conj().swapaxes(1, 2)

    def _transform(self, cir: ComplexArray) -> ComplexArray:
        """[bin, draw, tx]."""
        return np.ascontiguousarray(cyclic_transform(cir, self.window_len).transpose(2, 0, 1))

    def _taps(self, by_bin: ComplexArray) -> ComplexArray:
        lags = scipy.fft.ifft(by_bin.transpose(1, 2, 0))
        return lags[..., np.arange(self.band.taps) % self.window_len]


def cyclic_transform(cir: ComplexArray, length: int) -> ComplexArray:
    """[..., bin] the frequency response of [..., tap], also of more taps than `length`."""
    periods = -(-cir.shape[-1] // length)
    return scipy.fft.fft(cir, periods * length)[..., ::periods]


def observe(training: Training, starts: IntArray | None = None) -> Observation:
    """The observation of a training. Time 0 is the first sample of its first block.

    `starts` places the blocks, as `link.frame.training_starts` does; by default they follow one
    another, a postamble too.
    """
    if starts is None:
        starts = np.arange(training.count) * (training.block_len + training.guard_len)
    tail = training.guard_len if training.band.guard == "zp" else 0
    if tail and training.is_embedded:
        # Only overlap-add parts the pilots from the data, and it adds the noise of the tail.
        length = training.block_len
        training, tail = training.scaled((length / (length + training.band.taps - 1)) ** 0.5), 0
    windows = np.pad(training.blocks.astype(complex), [(0, 0), (0, 0), (0, tail)])
    return Observation(band=training.band, windows=windows, starts=np.subtract(starts, starts[0]))
