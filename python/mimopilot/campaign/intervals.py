"""95% confidence intervals. Frames are taken as independent; the bits of a frame are not."""

import math

import attrs

Interval = tuple[float | None, float | None]

_TAIL = 0.025


def rate_interval(errors: float, trials: float) -> Interval:
    """Clopper and Pearson's interval, which never covers less than it claims."""
    from scipy.special import betaincinv

    if trials <= 0:
        return None, None
    good = trials - errors
    low = betaincinv(errors, good + 1, _TAIL) if errors > 0 else 0
    high = betaincinv(errors + 1, good, 1 - _TAIL) if good > 0 else 1
    return float(low), float(high)


def burst_interval(rate: float, frames: int) -> Interval:
    """For a bit error rate without each frame's share: at worst, a frame's bits fail as one."""
    return rate_interval(rate * frames, frames)


@attrs.define
class Spread:
    """The mean of a value that each frame has, and how sure it is."""

    count: int = 0
    mean: float = 0.0
    _squares: float = 0.0

    def add(self, value: float) -> None:
        self.count += 1
        step = value - self.mean
        self.mean += step / self.count
        self._squares += step * (value - self.mean)

    def fraction_interval(self, bits: int) -> Interval:
        """For the wrong fraction of each frame's `bits`, whose errors come in bursts.

        The binomial interval at the number of independent bits that would scatter as much. For
        the upper limit one more frame with half its bits wrong joins the scatter, as a run that
        met no deep fade would otherwise be far too sure of itself.
        """
        if not self.count:
            return None, None
        wary = attrs.evolve(self)
        wary.add(0.5)
        seen, feared = (self.count * spread._independent(bits) for spread in (self, wary))
        low, _ = rate_interval(self.mean * seen, seen)
        _, high = rate_interval(self.mean * feared, feared)
        return low, high

    def _independent(self, bits: int) -> float:
        """How many of a frame's bits count as independent."""
        scatter = self._squares / self.count
        return min(max(self.mean * (1 - self.mean) / scatter, 1), bits) if scatter else 1

    def decibel_margin(self) -> float | None:
        """For a power: its mean in dB is right to within this, by Student's t."""
        from scipy.special import stdtrit

        if self.count < 2 or not 0 < self.mean < math.inf:
            return None
        deviation = math.sqrt(self._squares / (self.count - 1) / self.count) / self.mean
        return float(stdtrit(self.count - 1, 1 - _TAIL)) * deviation * 10 / math.log(10)
