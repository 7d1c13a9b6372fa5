"""The counterpart of `simulate` on radios."""

import threading
from collections.abc import Callable

from ..arrays import ComplexArray
from ..link import Link
from ..settings import under, values
from ..settings.text_file import FilePath
from ..signal_path import Frame
from ..simulation import Channel
from .radio import Radio
from .rig import Report, Rig


def measure(
    link: Link,
    radio: Radio,
    channel: Channel | None = None,
    frames: int = 100,
    seed: int = 0,
    *,
    on_frame: Callable[[Frame], object] | None = None,
    on_samples: Callable[[list[ComplexArray]], object] | None = None,
    record: FilePath | None = None,
    overwrite: bool = False,
    stop: threading.Event | None = None,
    on_progress: Callable[[Report], object] | None = None,
) -> Report:
    """Send test frames over USRPs, and score what arrives. The report is that of `ota --json`.

    `channel` is for the simulated USRP. `on_frame` gets each frame that is found, in order, and
    `on_samples` the stream in pieces: an array for each antenna, which lasts only for the call.
    What either raises ends the run. `record` names a SigMF recording. Setting `stop` ends the run
    early, and `on_progress` gets the report so far, often. The devices are closed however it ends.
    """
    # UHD is slow to load, and most programs that import this module have no radio.
    from .listener import Listening
    from .run import run
    from .sender import seeded_frames

    rig = Rig.checked(link, radio, channel, seed)
    with under("frames"):
        sending = seeded_frames(rig, values.integer(0)(frames))
    listening = Listening(
        on_frame=on_frame, on_samples=on_samples, record=record, overwrite=overwrite
    )
    return run(rig, sending, listening, stop, on_progress)
