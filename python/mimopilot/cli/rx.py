"""`mimopilot rx`."""

import functools
import os
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from ..settings import under, values
from ..setups import Setup
from .live_run import LiveRun
from .options import command, setup_options
from .output import Result, tell
from .radio_options import check_payload_options, device_options, record_options, rig_of
from .radio_report import summary


@command(
    example="""mimopilot rx bench.yaml --device type=b200 --seconds 10 --record run1
    mimopilot rx bench.yaml --file photo.jpg"""
)
@setup_options(sends=True)
@device_options("rx_device")
@record_options
@click.option("--seconds", metavar="S", help="Stop after this long.")
@click.option("--file", metavar="FILE", help="Write the file that 'tx --file' sends.")
@click.option("--udp", metavar="[HOST:]PORT", help="Send each payload there as a datagram.")
@click.option("--user", default=0, metavar="N", help="Whose payloads --file or --udp takes.")
def rx(
    setup: Setup,
    record: str | None,
    overwrite: bool,
    seconds: str | None,
    file: str | None,
    udp: str | None,
    user: int,
) -> Result:
    """Receive on a USRP, and score or deliver what 'tx' sends.

    It runs until Ctrl-C, --seconds, the end of the file, or as many frames as the setup or
    --frames gives. Frames sent are counted from the first good one to the last.
    """
    from ..radio import datagrams, file_transfer
    from ..radio.listener import Listening
    from ..radio.run import run

    check_payload_options(setup, file, udp)
    with under("--seconds"):
        duration = values.optional(values.number(1e-6, 1e9, "s"))(seconds)
    with under("--user"):
        values.integer(0, setup.link.users - 1)(user)
    if file and os.path.lexists(file) and not overwrite:
        raise ValueError(f"{file} exists; choose another name, or give --overwrite")
    assembler = None
    on_frame: Any = None
    with ExitStack() as stack, LiveRun() as live:
        if file:
            assembler = file_transfer.FileAssembler(setup.link, user, Path(file), live.stop)
            stack.callback(assembler.close)
            on_frame = assembler.take
        elif udp:
            destination = stack.enter_context(datagrams.udp_socket(udp, listens=False))
            on_frame = functools.partial(datagrams.forward_datagram, destination, user)
        listening = Listening(
            on_frame=on_frame,
            scored=on_frame is None,
            record=record,
            overwrite=overwrite,
            description=setup.name,
            seconds=duration,
            frames=setup.frames if setup.was_given("frames") and not file else None,
        )
        report = run(rig_of(setup), None, listening, live.stop, live.show)
    if assembler is None:
        return Result(report, summary(report))
    report |= {"file_bytes": assembler.bytes, "file_complete": not assembler.problem}
    if assembler.problem:
        tell(f"{file} is incomplete: {assembler.problem}")
    return Result(report, summary(report), int(bool(assembler.problem)))
