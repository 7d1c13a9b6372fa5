"""`run_campaign`: measures the points that a folder lacks."""

import os
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing, suppress
from datetime import datetime
from typing import Any

from ..settings import SettingError, under, values
from ..settings.text_file import FilePath
from ..setups import Setup
from .executor import Executor, Job
from .folder import Folder
from .folder_format import TABLE, commit, point_file
from .point import SOURCES, Point
from .point_file import read_figures
from .pool import Pool, usable_cores
from .progress import Progress
from .recorded import with_recorded_link
from .results import Results, load_campaign
from .sweep import Sweep
from .table import Table

ATTEMPTS = 3
"""A point that takes this many workers down with it is the likely cause."""
MAX_WORKERS = 1024
_TICK = 0.25


class _Run:
    def __init__(self, sweep: Sweep, folder: Folder, show_progress: bool) -> None:
        self._sweep, self._folder = sweep, folder
        self._table = Table(folder.path / TABLE, sweep)
        self._round_starts: dict[int, float] = {}
        self._rows_of: dict[str, list[int]] = defaultdict(list)
        """Of each point that is still to be measured. Several rows may be the same point."""
        for index, point_id in enumerate(sweep.ids):
            if figures := self._figures(point_id, index):
                self._table.keep(index, figures)
            else:
                self._rows_of[point_id].append(index)
        self._table.rewrite()
        total, missing = len(sweep.ids), sum(map(len, self._rows_of.values()))
        self._progress = Progress(total, total - missing, show_progress)
        self._progress.say(f"{missing} of {total} points to run on the {sweep.source}")

    def __len__(self) -> int:
        return len(self._rows_of)

    def measure(self, executor: Executor) -> None:
        try:
            with closing(executor), closing(self._progress):
                self._drive(executor)
        except BaseException:
            with suppress(OSError):
                self._table.rewrite()
            raise
        self._table.rewrite()

    def _drive(self, executor: Executor) -> None:
        points = self._missing_points()
        running: set[Job] = set()

        def start(point: Point, attempt: int = 1) -> None:
            running.add(job := Job(point, self._folder.new_draft(), attempt))
            executor.start(job)

        while True:
            while executor.has_room and (point := next(points, None)):
                start(point)
            if not running:
                return
            # Finished points first: a failure may end the run.
            for job in sorted(executor.wait(_TICK), key=lambda job: job.failure is not None):
                running.remove(job)
                if job.failure and job.failure.worker_died and job.attempt < ATTEMPTS:
                    self._progress.say(f"{self._title(job)}: {job.failure.reason}; trying again")
                    start(job.point, job.attempt + 1)
                else:
                    self._record(job)
                job.draft.unlink(missing_ok=True)
            self._progress.update(sum(job.fraction for job in running))

    def _missing_points(self) -> Iterator[Point]:
        for index, *_ in list(self._rows_of.values()):
            point = self._sweep.point(index)
            if point.source == "radio":
                self._await_round(point.repeat)
            yield point

    def _await_round(self, repeat: int) -> None:
        if repeat in self._round_starts:
            return
        interval = self._sweep.setup.campaign.repeat_interval
        due = self._round_starts.get(repeat - 1, -interval) + interval
        if due > time.time():
            self._progress.say(f"round {repeat} starts at {time.ctime(due)}")
            time.sleep(max(due - time.time(), 0))
        self._round_starts[repeat] = time.time()

    def _record(self, job: Job) -> None:
        rows, path = self._rows_of[job.point.id], self._folder.path / point_file(job.point.id)
        if job.failure and job.failure.full_disk:
            raise OSError(job.failure.full_disk, os.strerror(job.failure.full_disk), str(path))
        if job.failure is None:
            commit(job.draft, path)
        figures = None if job.failure else self._figures(job.point.id, rows[0])
        if figures is None:
            reason = job.failure.reason if job.failure else "its file cannot be read back"
            figures = {"status": "failed", "reason": reason}
            self._progress.say(f"{self._title(job)} failed: {reason}")
            self._progress.failed += len(rows)
        for index in rows:
            self._table.append(index, figures)
        self._progress.done += len(rows)

    def _figures(self, point_id: str, index: int) -> dict[str, Any] | None:
        figures = read_figures(self._folder.path / point_file(point_id))
        if figures and "started" in figures:
            repeat = index // self._sweep.round_size
            started = datetime.fromisoformat(figures["started"]).timestamp()
            self._round_starts.setdefault(repeat, started)
        return figures and figures | {"status": "ok", "file": point_file(point_id)}

    def _title(self, job: Job) -> str:
        return f"point {self._rows_of[job.point.id][0]}"


def _source(setup: Setup, on: str | None) -> str:
    has_recording = bool(setup.campaign.recording) or "campaign.recording" in setup.sweep
    if on is not None:
        with under("on"):
            return values.choice(*SOURCES, aliases={f"{name}s": name for name in SOURCES})(on)
    if has_recording:
        return "recording"
    return "radio" if any(key.startswith("radio") for key in setup.sweep) else "simulator"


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
) -> Results:
    """Run or resume the sweep of a setup, or of a setup file, into the folder `out`.

    `on` is simulator, radio or recording. By default it is recording if the setup names one, radio
    if it sweeps a key of the radio, and else simulator. Points run in `workers` processes, by
    default one for each core, or on the Dask `scheduler` at that address. A point that fails is
    among the results' `failed`, and is tried again by the next call.
    """
    setup = setup if isinstance(setup, Setup) else Setup.load(setup)
    source = _source(setup, on)
    workers = _worker_count(source, workers, scheduler)
    sweep = Sweep(with_recorded_link(setup) if source == "recording" else setup, source)
    with Folder(out, sweep) as folder:
        run = _Run(sweep, folder, progress)
        if len(run) and scheduler is not None:
            from .cluster import Cluster

            run.measure(Cluster(scheduler))
        elif len(run):
            run.measure(Pool(min(workers, len(run))))
        results = load_campaign(folder.path)
        if report:
            from .report import write_report

            write_report(results)
    return results
