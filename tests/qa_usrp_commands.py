"""`ota`, `tx`, `rx`, `doctor` and `soak` on the simulated USRP, and what they leave behind."""

import json
import os
import pty
import re
import signal
import socket
import struct
import subprocess
import termios
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.radio.schedule import Schedule
from processes import on_private_disk, unshare
from recorded import analyze, validated
from usrps import command_line, isolated, measured, outcome, radio, sim

LINK = mp.Link.preset("2x2")
ENDLESS = "--frames", 10**9
SLOW = "--set=sample_rate=250e3"

pytestmark = pytest.mark.usefixtures("in_tmp_path")


def command(*arguments, **options):
    return outcome(command_line(*arguments, **options))


def transmitter_has_stopped(air="air"):
    """The simulated USRP ends its file with a record of no length."""
    mark, _, length, _, samples = struct.unpack("8sqqdQ", Path(air).read_bytes()[-40:])
    return (mark, length, samples) == (b"mpair001", 0, 0)


@contextmanager
def on_a_terminal(words, until):
    """Gives the process and the match, once its status line matches."""
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 120))
    process = subprocess.Popen([*unshare(), *words], stdout=subprocess.PIPE, stderr=terminal)
    os.close(terminal)

    def ignore_the_rest():
        with suppress(OSError):
            while os.read(screen, 4096):
                pass
        os.close(screen)

    try:
        shown = ""
        while not (match := re.search(until, shown)):
            shown += os.read(screen, 4096).decode()
        threading.Thread(target=ignore_the_rest, daemon=True).start()
        yield process, match
    finally:
        process.kill()
        process.wait()


def test_ota_reports_its_faults_and_records():
    schedule = Schedule.of(LINK, radio())
    sent, received = 7 * schedule.burst_len + 500, 13 * schedule.period + 2500
    device = f"late=3,underflow={sent},overflow={received},fault_samples=2500"
    status, report, _ = command("ota", "--frames=20", "--record=run", device=device)
    assert status == 0
    counts = [
        report[key] for key in ("frames_sent", "frames_ok", "overflows", "underflows", "late")
    ]
    assert counts == [20, 17, 1, 1, 1]
    assert report["per"] == pytest.approx(0.15)
    assert analyze("run")["frames_ok"] == 17

    before = Path("run.sigmf-data").read_bytes()
    status, report, _ = command("ota", "--frames=2", "--record=run")
    assert (status, Path("run.sigmf-data").read_bytes()) == (2, before)
    assert "give --overwrite" in report["error"]
    assert command("ota", "--frames=2", "--record=run", "--overwrite")[0] == 0
    assert analyze("run")["frames_ok"] == 2


@pytest.mark.parametrize("preset", ["2x2", "uplink"])
def test_analyze_gives_the_frames_of_the_live_run(preset):
    link = mp.Link.preset(preset)
    settings = radio("overflow=20000:51000,fault_samples=3000", rx_gain=40.4)
    report, live = measured(link, settings, 25, {"snr_db": 9, "cfo": 0.2}, record="run")
    found = analyze("run")
    assert found["link"] == link.to_dict()
    assert (found["gaps"], found["lost_samples"]) == (report["overflows"], 6000) == (2, 6000)
    assert len(live) > 15
    for key in ("start", "snr_db"):
        assert [each[key] for each in found["frames"]] == [getattr(each, key) for each in live]
    times = [each["time"] for each in found["frames"]]
    assert times == pytest.approx([frame.time for frame in live], abs=1e-9, rel=0)
    passed = [bool(np.all(each["crc_ok"])) for each in found["frames"]]
    assert passed == [None not in frame.payloads for frame in live]

    recording = validated("run")
    assert recording.get_global_field("core:num_channels") == link.rx_antennas
    assert recording.get_global_field("mimopilot:radio")["rx"]["gain"] == [40, 40]
    captures = [
        (each["core:sample_start"], each["core:global_index"]) for each in recording.get_captures()
    ]
    assert captures == [(0, 0), (20000, 23000), (48000, 54000)]
    assert len(recording.get_annotations()) == len(live)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_the_transmitter_and_closes_the_recording(number):
    words = command_line("ota", *ENDLESS, SLOW, "--record=run", device="paced=1,buffer=5,air=air")
    with on_a_terminal(words, r"ok [1-9]\d  SNR \d\d\.\d dB .* late 0") as (process, _):
        process.send_signal(number)
        report = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, report["interrupted"]) == (1, True)
    assert transmitter_has_stopped()
    assert len(validated("run").get_annotations()) == report["frames_detected"]
    assert analyze("run")["frames_ok"] == report["frames_ok"] >= 10


def test_a_run_outlives_its_terminal():
    screen, terminal = pty.openpty()
    words = [*unshare(), *command_line("ota", "--frames=50")]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=terminal) as process:
        os.close(terminal)
        os.read(screen, 1)
        os.close(screen)
        assert json.load(process.stdout)["frames_ok"] == 50
    assert process.returncode == 0


def test_a_kill_leaves_every_frame_that_was_shown():
    words = command_line("ota", *ENDLESS, SLOW, "--record=run", device="paced=1,buffer=5")
    with on_a_terminal(words, r"ok (\d{3}) ") as (process, shown):
        process.kill()
    assert analyze("run")["frames_ok"] >= int(shown[1])
    recording = validated("run")
    last = recording.get_annotations()[-1]["core:sample_start"]
    assert (recording.sample_count - last) / 250e3 < 1


def test_a_full_disk_stops_the_transmitter_and_leaves_a_recording(tmp_path):
    (disk := tmp_path / "disk").mkdir()
    words = command_line("ota", *ENDLESS, "--record=disk/run", device="paced=1,buffer=5,air=air")
    script = '"$@"; status=$?; cp disk/* .; exit $status'
    status, report, _ = outcome([*on_private_disk(disk, "3m", script), *words])
    assert status == 1
    assert "run.sigmf-data: No space left on device" in report["error"]
    assert transmitter_has_stopped()
    assert validated("run").sample_count > 100_000
    assert analyze("run")["frames_ok"] >= 5


def test_rx_scores_what_tx_sent_with_no_word_from_it():
    status, sent, _ = command("tx", "--frames=30", "--seed=5", device="air=air,late=10:11")
    assert (status, sent["frames_sent"], sent["late"]) == (0, 30, 2)
    status, heard, _ = command("rx", "--frames=30", "--seed=5", device="air=air")
    assert (status, heard["frames_sent"], heard["frames_ok"]) == (0, 30, 28)
    _, heard, _ = command("rx", "--seconds=0.3", "--seed=6", device="air=air")
    assert (heard["frames_ok"], heard["false_payloads"], heard["seconds"]) == (0, 28, 0.3)


def test_one_user_of_an_uplink_is_scored_alone():
    command("tx", "--preset=uplink", "--user=1", "--frames=5", device="air=air")
    _, heard, _ = command("rx", "--preset=uplink", "--frames=5", device="air=air")
    assert (heard["users_ok"], heard["per"], heard["cfo_hz"][0]) == ([0, 5], 0, None)


@pytest.mark.parametrize("fault", ["", ",late=2"])
def test_a_file_arrives_whole_or_is_said_not_to(fault):
    content = bytearray(np.random.default_rng(0).bytes(5234))
    Path("sent").write_bytes(content)
    assert command("tx", "--file=sent", device=f"air=air{fault}")[0] == 0
    status, report, errors = command("rx", "--file=received", device="air=air")
    if fault:
        content[1000:1500] = bytes(500)
        assert "1 pieces were lost" in errors
    assert (status, report["file_complete"]) == (bool(fault), not fault)
    assert Path("received").read_bytes() == content


@isolated
def relayed(datagrams):
    """From a socket through `tx --udp` and `rx --udp` to another, on the namespace's loopback."""
    with socket.socket(type=socket.SOCK_DGRAM) as own:
        own.bind(("127.0.0.1", 5001))
        own.settimeout(30)
        words = command_line("tx", "--udp=5000", "--frames=3", device="air=air")
        with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as sender:
            next(line for line in sender.stderr if line.startswith(b"sent 0"))
            for datagram in datagrams:
                own.sendto(datagram, ("127.0.0.1", 5000))
            report = json.loads(sender.communicate(timeout=60)[0])
        subprocess.run(command_line("rx", "--udp=5001", "--frames=3", device="air=air"), check=True)
        return report, [own.recv(2000) for _ in range(3)]


def test_datagrams_are_relayed_and_a_long_one_is_refused():
    report, received = relayed([b"one", bytes(501), b"", b"\xff" * 500])
    assert (report["frames_sent"], report["refused"], report["underflows"]) == (3, 1, 0)
    assert received == [b"one", b"", b"\xff" * 500]


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["ota", "--frequency=2.45e9"], 2, "radio.device: is missing"),
        (["tx", "--device", sim("air=air")], 2, "radio.frequency: is missing"),
        (["rx", "--device", sim("serial=absent"), "--frequency=1e9"], 1, "no device answers"),
    ],
)
def test_a_refusal_is_one_line_and_nothing_is_sent(words, status, message):
    returned, _, errors = outcome(["mimopilot", *words, "--json"])
    assert returned == status
    assert len(errors.splitlines()) == 1
    assert message in errors
    assert not list(Path().iterdir())


def checks(result):
    status, report, _ = result
    assert report["ok"] == (status == 0)
    return {check["name"]: (check["status"], check["detail"]) for check in report["checks"]}


def test_doctor_passes_a_sound_bench():
    found = checks(command("doctor", SLOW))
    assert {status for status, _ in found.values()} == {"ok"}
    assert {"install", "host", "rx locks", "level", "clipping", "overflows"} < set(found)
    assert re.match(r"(\d+) of \1 delivered", found["frames"][1])


def test_doctor_says_what_to_change():
    gains = "--set=tx_gain=80", "--set=rx_gain=70"
    found = checks(command("doctor", SLOW, *gains, device="overflow=9000,late=4"))
    assert "lower radio.rx_gain" in found["clipping"][1]
    assert {found[name][0] for name in ("clipping", "overflows", "underflows")} == {"problem"}

    found = checks(command("doctor", "--set=sample_rate=1e9", "--set=lock_timeout=0"))
    assert found["host"][0] == found["device"][0] == "problem"
    assert "cannot run at 1000 MS/s" in found["device"][1]


def test_doctor_sends_nothing_without_a_frequency_and_opens_nothing_without_a_device():
    found = checks(
        outcome(
            ["mimopilot", "doctor", "--json", SLOW, "--device", sim("paced=1,buffer=5,air=air")]
        )
    )
    assert "only listens" in found["frequency"][1]
    assert "rx device" in found
    assert not Path("air").read_bytes()
    found = checks(outcome(["mimopilot", "doctor", "--json", SLOW]))
    assert "not checked" in found["device"][1]


def test_soak_fails_on_a_fault_and_judges_memory_only_once_it_is_warm():
    status, report, _ = command("soak", "--seconds=0.2", device="overflow=9000")
    assert (status, report["passed"], report["memory_warm_mb"]) == (1, False, None)
    status, report, _ = command("soak", "--seconds=4")
    assert (status, report["passed"]) == (0, True)
    assert report["memory_warm_mb"] > 50
