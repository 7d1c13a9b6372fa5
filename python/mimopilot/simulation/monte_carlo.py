"""`simulate`: frames through transmitter, channel and receiver, without a flowgraph."""

from collections.abc import Callable, Iterator

import attrs
import numpy as np

from .._native import kernel
from ..arrays import ComplexArray
from ..link import SEQUENCE_NUMBERS, Link, seeded_payload
from ..settings import under, values
from ..signal_path import Frame, StreamReceiver
from .apply import parse_seed
from .baseline import KnownChannelReceiver
from .channel import Channel, checked_channel
from .config import config_text
from .score import Score
from .scorer import Scorer
from .trial import Trial
from .truth import Truth

GAP = 400
"""Samples of noise between frames."""
_RECEIVER_LAG = 1 << 17
"""Samples; far more than a receiver holds back beyond a few frames."""


class _Air:
    """Makes any frame's received samples from the seed and the frame's index alone."""

    def __init__(self, link: Link, channel: Channel, seed: int) -> None:
        self._link, self._seed = link, seed
        self._transmitters = [kernel.transmitter(link, user) for user in range(link.users)]
        self._medium = kernel.channel(config_text(link, channel), seed)
        self.gap = max(GAP, self._medium.tail, link.taps)
        self.period = link.frame_len + self.gap

    def lead(self, first: int) -> ComplexArray:
        """The noise before the first frame of a run."""
        self._medium.seek(first, first * self.period)
        return self._medium.process(np.empty((self._link.total_tx_antennas, 0)), self.gap)

    def frame(self, index: int) -> tuple[ComplexArray, Truth]:
        """A frame with the gap that follows it."""
        link, sequence = self._link, index % SEQUENCE_NUMBERS
        sent = [
            transmitter.process(seeded_payload(link, index, user, self._seed), sequence)
            for user, transmitter in enumerate(self._transmitters)
        ]
        self._medium.seek(index, self.gap + index * self.period)
        self._medium.begin_frame()
        samples = self._medium.process(np.concatenate(sent), self.gap)
        return samples, Truth(**self._medium.take_truths()[0])


def _blind(link: Link, air: _Air, indices: range) -> Iterator[Truth | Frame]:
    receiver = StreamReceiver(link)
    receiver.skip(indices.start * air.period)
    yield from receiver.push(air.lead(indices.start))
    for index in indices:
        samples, truth = air.frame(index)
        yield truth
        yield from receiver.push(samples)
    yield from receiver.finish()


def _informed(link: Link, air: _Air, indices: range) -> Iterator[Truth | Frame]:
    receiver = KnownChannelReceiver(link)
    samples = air.lead(indices.start)
    for index in indices:
        before = samples[:, -air.gap :]
        samples, truth = air.frame(index)
        start = receiver.start(truth)
        window = np.hstack([before, samples])[:, start - index * air.period :]
        yield truth
        yield attrs.evolve(receiver.demodulate(window, truth), start=start)


def simulate(
    link: Link,
    channel: Channel | None = None,
    frames: int = 100,
    seed: int = 0,
    *,
    first: int = 0,
    max_errors: int | None = None,
    known_channel: bool = False,
    on_trial: Callable[[Trial], object] | None = None,
) -> Score:
    """Send the frames numbered from `first`, and score what the receiver makes of the stream.

    A frame's payload, fading and noise follow from `seed` and its number alone. The run stops
    early at `max_errors` lost frames. `on_trial` is called with each frame's measurements.
    `known_channel` puts the baseline that knows timing, CFO and channel in the receiver's place.
    """
    channel, seed = checked_channel(link, channel), parse_seed(seed)
    with under("frames"):
        frames = values.integer(0)(frames)
    with under("first"):
        first = values.integer(0, 1 << 36)(first)
    with under("max_errors"):
        max_errors = values.optional(values.integer(1))(max_errors)
    air = _Air(link, channel, seed)
    patience = 4 * air.period + _RECEIVER_LAG
    scorer = Scorer(
        link, channel, seed, patience=patience, max_errors=max_errors, on_trial=on_trial
    )
    run = _informed if known_channel else _blind
    for event in run(link, air, range(first, first + frames)):
        if isinstance(event, Truth):
            scorer.sent(event)
        else:
            scorer.received(event)
        if scorer.has_enough_errors:
            break
    return scorer.finish()
