"""`mimopilot ota`."""

from ..setups import Setup
from .live_run import LiveRun
from .options import command, setup_options
from .output import Result, tell
from .radio_options import device_options, record_options, rig_of
from .radio_report import summary


@command(
    example="""mimopilot ota --preset 2x2 --device type=mimopilot_sim --frequency 2.45e9
    mimopilot ota bench.yaml --device type=b200 --frames 1000 --record run1"""
)
@setup_options(sends=True)
@device_options()
@record_options
def ota(setup: Setup, record: str | None, overwrite: bool) -> Result:
    """Send and receive test frames on USRPs.

    Nothing is sent until a device and a frequency are named. Ctrl-C stops sending, and reports on
    the frames that were sent.
    """
    from ..radio.listener import Listening
    from ..radio.run import run
    from ..radio.sender import seeded_frames

    rig = rig_of(setup)
    listening = Listening(record=record, overwrite=overwrite, description=setup.name)
    with LiveRun() as live:
        report = run(rig, seeded_frames(rig, setup.frames), listening, live.stop, live.show)
    if live.interrupted:
        tell(f"interrupted after {report['frames_sent']} frames")
    report["interrupted"] = live.interrupted
    return Result(report, summary(report), int(live.interrupted))
