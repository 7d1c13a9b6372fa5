"""Campaigns that are killed, run twice at once, or run out of disk."""

import os
import signal
import subprocess
from pathlib import Path

import pytest
from campaigns import assert_identical, command, finished, run, setup_file
from gnuradio import mimopilot as mp
from processes import on_private_disk, running, wait_until


def state_and_parent(pid):
    try:
        state, parent, *_ = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return "Z", 0
    return state, int(parent)


def workers_of(process):
    pids = (int(path.name) for path in Path("/proc").glob("[0-9]*"))
    return [pid for pid in pids if state_and_parent(pid)[1] == process.pid]


def is_midway(out):
    return finished(out) and any(out.glob("points/.*.partial"))


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
def test_a_killed_run_resumes(plain_campaign, tmp_path, number):
    out = tmp_path / "out"
    with running(command(setup_file(tmp_path), out, "--workers", "1")) as process:
        wait_until(lambda: is_midway(out))
        [worker] = workers_of(process)
        process.send_signal(number)
        assert "Traceback" not in process.communicate()[1]
    assert process.returncode == (1 if number == signal.SIGTERM else -number)
    wait_until(lambda: state_and_parent(worker)[0] == "Z")
    kept = finished(out)
    assert 0 < len(mp.load_campaign(out)) <= len(kept) < 6
    assert_identical(run(out).folder, plain_campaign)
    assert kept.items() < finished(out).items()


def test_a_killed_worker_is_replaced_and_a_second_run_refused(plain_campaign, tmp_path):
    out = tmp_path / "out"
    with running(command(setup_file(tmp_path), out, "--workers", "1")) as process:
        wait_until(lambda: is_midway(out))
        os.kill(*workers_of(process), signal.SIGKILL)
        with pytest.raises(ValueError, match="another campaign is running"):
            run(out)
        assert "signal 9, Killed); trying again" in process.communicate()[1]
    assert process.returncode == 0
    assert_identical(out, plain_campaign)


def test_a_point_that_kills_every_worker_fails_alone(tmp_path):
    out, killed = tmp_path / "out", set()

    def kill_a_new_worker():
        if any(out.glob("points/.*.partial")):
            for worker in set(workers_of(process)) - killed:
                os.kill(worker, signal.SIGKILL)
                killed.add(worker)
        return len(killed) == 3

    setup = setup_file(tmp_path, sweep={"frames": [10**9, 3]})
    with running(command(setup, out, "--workers", "1")) as process:
        wait_until(kill_a_new_worker)
        assert "1 of 2 points failed" in process.communicate()[1]
    results = mp.load_campaign(out)
    assert (process.returncode, results.failed, results["frames_sent"][1]) == (1, [0], 3)
    assert "its worker died" in results["reason"][0]


def test_a_worker_killed_while_it_draws_is_replaced(tmp_path):
    out = tmp_path / "out"
    arguments = command(setup_file(tmp_path, sweep={}, frames=3), out, "--workers", "1")
    arguments.remove("--no-report")
    with running(arguments) as process:
        wait_until((out / "plots").exists)
        os.kill(*workers_of(process), signal.SIGKILL)
        process.communicate()
    assert process.returncode == 0
    assert (out / "report.html").read_text().count("<img") == 6


def test_ctrl_c_reaches_the_workers_too_and_ends_the_run_quietly(tmp_path):
    out = tmp_path / "out"
    arguments = command(setup_file(tmp_path, frames=10**9), out, "--workers", "2")
    with running(arguments, start_new_session=True) as process:
        wait_until(lambda: len(list(out.glob("points/.*.partial"))) == 2)
        os.killpg(process.pid, signal.SIGINT)
        said = process.communicate()[1]
    assert process.returncode == 1
    assert said.endswith("mimopilot: interrupted\n")
    assert "Traceback" not in said
    assert not any((out / "points").iterdir())


def test_a_full_disk_loses_no_finished_point(plain_campaign, tmp_path):
    disk, out = tmp_path / "disk", tmp_path / "out"
    disk.mkdir()
    script = '"$@"; status=$?; cp -r "$0/out" "$0/.."; exit $status'
    arguments = command(setup_file(tmp_path), disk / "out", "--workers", "1")
    done = subprocess.run(on_private_disk(disk, "5m", script) + arguments, capture_output=True)
    assert done.returncode == 1
    assert done.stderr.endswith(
        b"No space left on device; free some space or write to another disk\n"
    )
    kept = finished(out)
    assert 0 < len(mp.load_campaign(out)) == len(kept) < 6
    assert_identical(run(out).folder, plain_campaign)
    assert kept.items() < finished(out).items()


def test_a_quota_that_strikes_inside_a_write_ends_the_run(tmp_path):
    out = tmp_path / "out"
    arguments = command(setup_file(tmp_path, sweep={"frames": [5, 300, 6]}), out, "--workers", "1")
    done = subprocess.run(["prlimit", "--fsize=400000", *arguments], capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.endswith("File too large; free some space or write to another disk\n")
    assert "Traceback" not in done.stderr
    assert mp.load_campaign(out)["frames_sent"].tolist() == [5]
    assert len(list((out / "points").iterdir())) == 1
