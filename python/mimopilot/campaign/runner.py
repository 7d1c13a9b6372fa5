"""`run_campaign`: from a setup to a folder of results."""

import warnings
from contextlib import closing
from typing import Any

from ..settings import SettingError, under, values
from ..settings.text_file import FilePath
from ..setups import Setup
from .cluster import Cluster
from .dispatcher import Dispatcher
from .folder import Folder
from .part import part_of
from .point import SOURCES
from .pool import Pool, usable_cores
from .recording_files import RECORDING, with_recordings
from .report import write_report
from .results import Results, load_campaign
from .sweep import Sweep

MAX_WORKERS = 1024


def _source(setup: Setup, on: str | None) -> str:
    has_recording = bool(setup.campaign.recording) or RECORDING in setup.sweep
    if on is not None:
        with under("on"):
            return values.choice(*SOURCES, aliases={f"{name}s": name for name in SOURCES})(on)
    if has_recording:
        return "recording"
    swept, radio = set(map(part_of, setup.sweep)), setup.radio
    if "radio" in swept:
        return "radio"
    if not (radio.device or radio.tx_device or radio.rx_device):
        return "simulator"
    if "channel" not in swept and "channel" not in setup.given():
        return "radio"
    warnings.warn(
        "the setup has both a channel and a radio, and runs on the simulator; "
        "choose with --on radio or --on simulator",
        stacklevel=1,
    )
    return "simulator"


def _worker_count(source: str, workers: Any, scheduler: str | None) -> int:
    with under("workers"):
        workers = values.optional(values.integer(1, MAX_WORKERS))(workers)
    if scheduler is not None and workers is not None:
        raise SettingError("workers", "a scheduler has its own; give only one of the two")
    if scheduler is not None and source != "simulator":
        raise SettingError(
            "scheduler", f"its workers cannot reach this machine's {source}s; run without it"
        )
    return 1 if source == "radio" else workers or usable_cores()


def run_campaign(
    setup: Setup | FilePath,
    out: FilePath,
    *,
    on: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    report: bool = True,
    progress: bool = False,
    fork: bool = False,
) -> Results:
    """Run or resume the sweep of a setup, or of a setup file, into the folder `out`.

    `on` is simulator, radio or recording. By default it is recording if the setup names one, radio
    if it sweeps a key of the radio or has a device and no channel, and else simulator. Points run
    in `workers` processes, by default one for each core, or on the Dask `scheduler` at that
    address. A point that fails is among the results' `failed`, and the next call tries it again.
    `fork` lets workers start sooner, and is only for a process in which no flowgraph runs.
    """
    setup = setup if isinstance(setup, Setup) else Setup.load(setup)
    source = _source(setup, on)
    workers = _worker_count(source, workers, scheduler)
    sweep = Sweep(with_recordings(setup) if source == "recording" else setup, source)
    with Folder(out, sweep) as folder:
        missing = Dispatcher(sweep, folder, progress)
        on_this_machine = len(missing) if scheduler is None else 0
        with closing(Pool(min(workers, max(on_this_machine, 1)), fork)) as pool:
            if on_this_machine:
                missing.measure(pool)
            elif missing and scheduler is not None:
                with closing(Cluster(scheduler)) as cluster:
                    missing.measure(cluster)
            results = load_campaign(folder.path)
            if report:
                write_report(results, pool)
    return results
