"""Radio set-up: what reaches the device, what is read back, and what is refused."""

import threading
import time
from unittest import mock

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.radio import Rig
from gnuradio.mimopilot.radio.advice import advice
from usrps import FREQUENCY, isolated, measured, radio

LINK = mp.Link.preset("2x2")
PPS = {"clock_source": "external", "time_source": "external"}


def test_settings_are_read_back_as_the_device_took_them():
    settings = radio(
        tx_gain=[40.1, 50],
        rx_gain=99,
        rx_antenna=["tx/rx", "RX2"],
        clock_source="Internal",
        rx_subdev="A:0 A:1 A:2",
        rx_channels="2,0",
        bandwidth=4e6,
    )
    with pytest.warns(UserWarning) as warned:
        report, frames = measured(LINK.replace(sample_rate=3e6), settings, 3)
    assert "99 becomes 76" in str(warned[0].message)
    assert "makes 2985074.627 Hz of 3000000" in str(warned[-1].message)
    tx, rx = report["radio"]["tx"], report["radio"]["rx"]
    assert (tx["gain"], rx["gain"]) == ([40, 50], [76, 76])
    assert (rx["antenna"], rx["channels"]) == (["TX/RX", "RX2"], [2, 0])
    assert (rx["subdev"], rx["bandwidth"]) == (["A:0 A:1 A:2"], [4e6, 4e6])
    assert tx["frequency"] == rx["frequency"] == [FREQUENCY] * 2
    assert report["sample_rate"] == rx["sample_rate"] == pytest.approx(200e6 / 67)
    elapsed = (frames[2].start - frames[0].start) * 67 / 200e6
    assert frames[2].time - frames[0].time == pytest.approx(elapsed, rel=1e-6)


def test_a_b210_keeps_its_time_and_its_filters():
    """It changes its master clock as two channels open, and reads unlocked on its own reference."""
    report, _ = measured(LINK, radio("like=b210", bandwidth=2e6), 5)
    assert report["frames_ok"] == 5
    assert report["radio"]["tx"]["bandwidth"] == report["radio"]["rx"]["bandwidth"] == [2e6] * 2


def test_motherboards_on_one_pps_work_as_one_radio():
    link = mp.Link.preset("4x4")
    report, frames = measured(link, radio("boards=2,channels=2", **PPS), 5)
    assert report["frames_ok"] == 5
    assert frames[0].time == pytest.approx(time.time(), abs=60)


@isolated
def users_on_two_radios():
    """For each user: its radio's time less the host's, its first slot, and the period."""
    from gnuradio.mimopilot.radio.station import Station

    link, results = mp.Link.preset("uplink"), []
    for user in (0, 1):
        rig = Rig.checked(link, radio(f"serial=sim{user}", **PPS))
        station = Station(rig, [user], receives=False)
        ahead = station.tx.now() / link.sample_rate - time.time()
        results.append((ahead, station.first_slot(), station.schedule.period))
    return results


def test_users_on_separate_radios_share_their_slots():
    (ahead, slot, period), (other_ahead, other_slot, _) = users_on_two_radios()
    assert ahead == pytest.approx(other_ahead, abs=0.3)
    assert slot < other_slot
    assert (other_slot - slot) % period == 0


def test_the_first_frame_goes_at_start_at():
    start_at = round(time.time()) + 9.25
    _, frames = measured(LINK, radio(start_at=start_at, **PPS), 2)
    assert frames[0].time == pytest.approx(start_at, abs=LINK.cp_len / LINK.sample_rate)


@isolated
def stopped_at_once(settings):
    stop = threading.Event()
    return mp.measure(LINK, settings, stop=stop, on_progress=lambda _: stop.set())


def test_a_run_can_be_stopped_while_it_waits_for_start_at():
    report = stopped_at_once(radio("paced=1", start_at=time.time() + 1000, **PPS))
    assert report["frames_sent"] == report["seconds"] == 0


@pytest.mark.parametrize(
    ("link", "settings", "message"),
    [
        ({}, radio("serial=absent"), "no device answers to .*serial=absent; check its power"),
        ({}, radio("channels=1"), "has (1|too few) tx channels, and the link needs 2"),
        ({}, radio(rx_subdev="A:0"), "has 1 rx channels, and the link needs 2"),
        ({}, radio(rx_subdev="B:7"), "radio.rx_subdev: the device refuses it"),
        ({"sample_rate": 90e6}, radio(), "cannot run at 90 MS/s; use its nearest, 50 MS/s"),
        ({"tx_antennas": 1}, radio("like=b210"), "cannot stream 2 rx channels.*link's antennas"),
        ({}, radio("missing=ref", lock_timeout=0.1, **PPS), "did not lock to its reference"),
        ({}, radio("missing=lo", lock_timeout=0.1), r"oscillator of tx channel \[0, 1\]"),
        ({}, radio("missing=pps", **PPS), "no PPS reaches motherboard"),
        ({}, radio("boards=2"), "2 motherboards .* need a common time"),
        ({}, radio(frequency=2450), "cannot tune to 0.00245 MHz.*in Hz"),
        ({}, radio(rx_antenna="RX1"), "radio.rx_antenna: .* choose from RX2, TX/RX"),
        ({}, radio(clock_source="extern"), "radio.clock_source: .* did you mean 'external'"),
        ({}, radio(rx_gain=[1, 2, 3]), "radio.rx_gain: has 3 values"),
        ({}, radio(interval=1e-4), "radio.interval: is shorter than a padded frame"),
        ({}, radio(start_at=2e9), "radio.start_at: needs a PPS"),
        ({}, radio("late=soon"), "late=soon cannot be simulated"),
        ({}, radio(frequency=None), "radio.frequency: is missing"),
        ({}, radio(device=None), "radio.device: is missing"),
    ],
)
def test_what_cannot_work_gets_one_message_and_no_recording(link, settings, message, tmp_path):
    with pytest.raises((ValueError, RuntimeError), match=message) as refusal:
        measured(LINK.replace(**link), settings, 3, record=tmp_path / "run")
    assert "\n" not in str(refusal.value)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("arguments", ["type0=x300", "master_clock_rate=2e8", "type=", "b200"])
def test_arguments_that_name_no_device_never_reach_uhd(arguments):
    with pytest.raises(ValueError, match="names no device"):
        mp.Radio(device=arguments)


def test_gains_and_back_off_set_the_level():
    levels = [
        np.mean(measured(LINK, radio(**settings), 10)[0]["level_dbfs"])
        for settings in ({}, {"rx_gain": 48}, {"tx_gain": 50, "backoff_db": 11})
    ]
    assert np.subtract(levels[1:], levels[0]) == pytest.approx([10, -3], abs=0.1)


@isolated
def host_status(interval):
    """With a receiver that takes 2 µs for a sample of a frame, and 0.1 µs for one of noise."""
    from gnuradio.mimopilot.radio import checkup

    def timed(link, samples):
        found = len(mp.receive(link, samples))
        return found, 2e-6 if found else 1e-7

    with mock.patch.object(checkup, "_timed", timed):
        return next(checkup.check_host(LINK, radio(interval=interval))).status


def test_doctor_is_content_once_its_advice_of_an_interval_is_followed():
    assert (host_status(None), host_status(0.1)) == ("problem", "ok")


def test_a_receiver_that_delivers_no_frame_says_why():
    undecoded = {"frames_detected": 9, "users_ok": [0], "false_payloads": 0, "radio": {"rx": {}}}
    assert list(advice(undecoded)) == ["decoding"]
    assert "frames" in advice({"frames_sent": 0, "frames_detected": 0, "radio": {"rx": {}}})
    assert not advice({"frames_sent": 0, "frames_detected": 0, "radio": {"tx": {}, "rx": {}}})
