"""`mimopilot tx`."""

from contextlib import ExitStack
from pathlib import Path

import click

from ..setups import Setup
from .live_run import LiveRun
from .options import command, setup_options
from .output import Result
from .radio_options import check_payload_options, device_options, rig_of
from .radio_report import summary


@command(
    example="""mimopilot tx bench.yaml --device type=b200
    mimopilot tx bench.yaml --file photo.jpg
    mimopilot tx uplink.yaml --user 1 --set radio.time_source=external"""
)
@setup_options(sends=True)
@device_options("tx_device")
@click.option(
    "--user",
    "users",
    type=int,
    multiple=True,
    metavar="N",
    help="The user of an uplink that this radio is; by default all. May be repeated.",
)
@click.option("--file", metavar="FILE", help="Send this file, once.")
@click.option("--udp", metavar="[HOST:]PORT", help="Send the datagrams that arrive here.")
def tx(setup: Setup, users: tuple[int, ...], file: str | None, udp: str | None) -> Result:
    """Transmit test frames, a file or datagrams on a USRP.

    'rx' with the same setup scores the test frames. They go on until Ctrl-C, unless the setup or
    --frames gives their number.
    """
    from ..radio import datagrams, file_transfer
    from ..radio.run import run
    from ..radio.sender import seeded_frames

    check_payload_options(setup, file, udp)
    if (file or udp) and (len(users) > 1 or (not users and setup.link.users > 1)):
        raise ValueError("a file or datagrams go out as one user; name it with --user N")
    if udp and setup.radio.mode == "continuous":
        raise ValueError("--udp has nothing to send between datagrams; set radio.mode to burst")
    frames, user = setup.frames if setup.was_given("frames") else None, (*users, 0)[0]
    with ExitStack() as stack, LiveRun() as live:
        if file:
            if Path(file).exists() and not Path(file).is_file():
                raise ValueError(f"{file} is not a regular file; to send a stream, use --udp")
            opened = stack.enter_context(Path(file).open("rb"))
            sending = file_transfer.sending_file(setup.link, user, opened)
        elif udp:
            listening = stack.enter_context(datagrams.udp_socket(udp, listens=True))
            sending = datagrams.sending_datagrams(user, frames, listening)
        else:
            sending = seeded_frames(rig_of(setup), frames, users)
        report = run(rig_of(setup), sending, None, live.stop, live.show)
    report["interrupted"] = is_cut_short = live.interrupted and sending.frames is not None
    return Result(report, summary(report), int(is_cut_short))
