"""Hands a sweep's missing points to workers, and records each as it ends."""

import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing, suppress
from datetime import datetime
from functools import partial
from typing import Any

from .executor import ATTEMPTS, Executor, Job
from .folder import Folder
from .folder_format import TABLE, commit, point_file
from .on_radios import measure_on_radios
from .point import Point
from .point_file import read_figures
from .progress import Progress
from .recorded import measure_recorded
from .simulated import measure_simulated
from .sweep import Sweep
from .table import Table

_MEASURE = {
    "simulator": measure_simulated,
    "radio": measure_on_radios,
    "recording": measure_recorded,
}
_TICK = 0.25


class Dispatcher:
    """Its length is the number of points that the folder lacks."""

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
            with closing(self._progress):
                self._drive(executor)
        except BaseException:
            with suppress(OSError):
                self._table.rewrite()
            raise
        self._table.rewrite()

    def _drive(self, executor: Executor) -> None:
        points = self._missing_points()
        running: dict[Job, tuple[Point, int]] = {}

        def start(point: Point, attempt: int = 1) -> None:
            job = Job(partial(_MEASURE[point.source], point), self._folder.new_draft())
            running[job] = point, attempt
            executor.start(job)

        while True:
            while executor.has_room and (point := next(points, None)):
                start(point)
            if not running:
                return
            # Finished points first: a failure may end the run.
            for job in sorted(executor.wait(_TICK), key=lambda job: job.failure is not None):
                point, attempt = running.pop(job)
                if job.failure and job.failure.worker_died and attempt < ATTEMPTS:
                    self._progress.say(f"{self._title(point)}: {job.failure.reason}; trying again")
                    start(point, attempt + 1)
                else:
                    self._record(point, job)
                job.path.unlink(missing_ok=True)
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

    def _record(self, point: Point, job: Job) -> None:
        rows, path = self._rows_of[point.id], self._folder.path / point_file(point.id)
        if job.failure:
            job.failure.raise_if_disk_is_full(path)
        else:
            commit(job.path, path)
        figures = None if job.failure else self._figures(point.id, rows[0])
        if figures is None:
            reason = job.failure.reason if job.failure else "its file cannot be read back"
            figures = {"status": "failed", "reason": reason}
            self._progress.say(f"{self._title(point)} failed: {reason}")
            self._progress.failed += len(rows)
        elif figures.get("advice"):
            self._progress.say(f"{self._title(point)}: {figures['advice']}")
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

    def _title(self, point: Point) -> str:
        return f"point {self._rows_of[point.id][0]}"
