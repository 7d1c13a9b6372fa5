"""`mimopilot doctor`."""

import click

from ..setups import Setup
from .live_run import LiveRun
from .options import command, setup_options
from .output import Result, columns
from .radio_options import device_options, rig_of


@command(example="mimopilot doctor\nmimopilot doctor bench.yaml --device type=b200")
@setup_options()
@device_options()
@click.option("--listen", is_flag=True, help="Only receive; never transmit.")
def doctor(setup: Setup, listen: bool) -> Result:
    """Check the install, this host and a USRP, and say what to change.

    It opens only a device that is named. If a frequency is named too, it transmits test frames
    for a second, so connect the attenuators first. The exit status is 1 if there is a problem.
    """
    from ..radio.checkup import check_host, check_install, check_radio

    checks = [*check_install(), *check_host(setup.link, setup.radio)]
    with LiveRun() as live:
        checks += check_radio(rig_of(setup), listen, live.stop, live.show)
    if live.interrupted:
        raise KeyboardInterrupt
    is_well = all(check.status != "problem" for check in checks)
    text = columns((check.status, check.name, check.detail) for check in checks)
    return Result({"ok": is_well, "checks": checks}, text, int(not is_well))
