"""Campaigns on a real Dask scheduler and workers, all on loopback."""

import json
import os
import signal
import socket
import subprocess
import time
from contextlib import ExitStack

import numpy as np
import pytest
from campaigns import SETUP, assert_identical, command, finished, run, setup_file
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.campaign import cluster
from processes import on_private_disk, running, wait_until

# Without a dashboard there is still a status page, by default on every interface.
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Dask:
    """Its workers see an empty disk where this process has `hidden`."""

    def __init__(self, folder, processes):
        self._folder, self._processes = folder, processes
        self.hidden = folder / "hidden"
        self.hidden.mkdir()
        file = folder / "scheduler.json"
        self.scheduler = self._start(["dask", "scheduler", "--port", "0", "--scheduler-file", file])
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_worker(self, name):
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", self._folder / name]
        private = on_private_disk(self.hidden, "1m", 'exec "$@"')
        return self._start([*private, "dask", "worker", self.address, *options])

    def files_on(self, name):
        return list((self._folder / name).glob("**/*.h5"))

    def _start(self, arguments):
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        process = running([*arguments, *LOOPBACK], stderr=subprocess.DEVNULL, env=environment)
        return self._processes.enter_context(process)


@pytest.fixture
def dask(tmp_path):
    with ExitStack() as processes:
        yield Dask(tmp_path, processes)


def test_results_equal_a_local_runs_though_a_worker_is_killed(plain_campaign, dask):
    out = dask.hidden / "out"
    doomed, _ = dask.add_worker("first"), dask.add_worker("second")
    with running(command(setup_file(dask.hidden), out, "--scheduler", dask.address)) as process:
        wait_until(lambda: dask.files_on("first"))
        doomed.kill()
        assert len(finished(out)) < 6
        assert "Traceback" not in process.communicate()[1]
    assert process.returncode == 0
    assert_identical(out, plain_campaign)
    wait_until(lambda: not dask.files_on("second"))


@pytest.mark.filterwarnings("ignore:waiting for workers")
def test_measured_channels_travel_out_and_a_large_file_comes_back(dask, tmp_path):
    rng = np.random.default_rng(1)
    np.save(dask.hidden / "room.npy", np.fft.fft(rng.normal(size=(5, 2, 2, 3)), 64))
    changes = {
        "link": {"fft_len": 2048, "payload_bytes": 0},
        "channel": {"profile": str(dask.hidden / "room.npy")},
        "sweep": {},
        "frames": 120,
    }
    dask.add_worker("only")
    setup, out = mp.Setup(**SETUP | changes), dask.hidden / "out"
    results = mp.run_campaign(setup, out, scheduler=dask.address, report=False)
    assert (out / results.row(0)["file"]).stat().st_size > 2 * cluster.PIECE
    assert_identical(out, run(tmp_path / "local", **changes))


@pytest.mark.parametrize("pause", [0, 3])
def test_a_lost_scheduler_ends_the_run_with_advice(dask, tmp_path, pause):
    """After a pause, the run and Dask's own timers ask before they notice the loss."""
    arguments = command(setup_file(tmp_path), tmp_path / "out", "--scheduler", dask.address)
    with running(arguments) as process:
        assert any("waiting for workers" in line for line in process.stderr)
        process.send_signal(signal.SIGSTOP)
        dask.scheduler.kill()
        time.sleep(pause)
        process.send_signal(signal.SIGCONT)
        said = process.communicate()[1]
    assert process.returncode == 1
    assert "run this again to continue" in said
    assert "Traceback" not in said


def test_addresses_that_lead_nowhere(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    setup = mp.Setup(**SETUP)
    with pytest.raises(ValueError, match="has no port"):
        mp.run_campaign(setup, tmp_path, scheduler="inproc://unused")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(RuntimeError, match="no Dask scheduler answers"):
            mp.run_campaign(setup, tmp_path, scheduler=f"127.0.0.1:{closed.getsockname()[1]}")
