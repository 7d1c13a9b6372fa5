"""The `usrp` block and the flowgraphs that use it, on the simulated USRP."""

import json
import re
import shutil
import sys
import threading
import time

import pytest
from checkout import EXAMPLES
from gnuradio import gr
from gnuradio import mimopilot as mp
from processes import grc_output, unshare
from usrps import CLEAN, isolated, radio, sim


def output_of(command, folder):
    """In the namespace, and with the plug-in left for the package to find."""
    return grc_output([*unshare(), *command], folder, UHD_MODULE_PATH=None)


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("flowgraphs")
    output_of([shutil.which("grcc"), "-o", folder, *EXAMPLES.glob("usrp_*.grc")], folder)
    return folder


QT_RUN = """
import json, os
from PyQt5 import Qt
from gnuradio import mimopilot as mp
from {name} import {name}

application, top, sink = Qt.QApplication([]), {name}(device={device!r}), mp.frame_sink()
top.msg_connect(top.receiver, "frames", sink, "frames")

def await_frames(count):
    wanted = len(sink.frames) + count
    while len(sink.frames) < wanted:
        application.processEvents()
        Qt.QThread.msleep(10)

top.start()
top.show()
await_frames({frames})
{more}
top.stop()
top.wait()
drawn = [plot.nitems_read(0) for plot in (top.response, top.constellation, top.spectrum)]
settings = top.usrp.station.read_back()
print(json.dumps({{"drawn": min(drawn), "gaps": top.receiver.gaps()}} | settings), flush=True)
os._exit(0)
"""


def shown(folder, name, device, frames, more=""):
    """The numbers of the frames that were printed, and the state at the end."""
    script = QT_RUN.format(name=name, device=sim(device), frames=frames, more=more)
    text = output_of([sys.executable, "-c", script], folder)
    state = json.loads(re.search(r'^\{"drawn.*\}', text, re.M)[0])
    assert state["drawn"] > 0
    return [int(number) for number in re.findall(r"#(\d+) 500 bytes", text)], state


def test_the_receiver_shows_all_that_the_transmitter_sent(examples):
    device = "paced=1,buffer=10,air=air"
    output_of([sys.executable, "usrp_tx.py", "--frames=20", f"--device={sim('air=air')}"], examples)
    numbers, _ = shown(examples, "usrp_rx", device, 20)
    assert numbers == list(range(20))


def test_the_transceiver_follows_its_sliders_and_a_retune_is_no_gap(examples):
    more = "top.set_tx_gain(24); top.set_rx_gain(41); top.set_frequency(915e6); await_frames(60)"
    numbers, state = shown(examples, "usrp_txrx", "paced=1,buffer=10", 10, more)
    assert len(numbers) >= 60
    assert (state["tx"]["gain"], state["rx"]["gain"]) == ([24, 24], [41, 41])
    assert state["tx"]["frequency"] == state["rx"]["frequency"] == [915e6, 915e6]
    assert state["gaps"] == 0


@isolated
def through_the_block(count, change):
    link, top = mp.Link.preset("uplink"), gr.top_block()
    settings = radio("late=2")
    usrp = mp.usrp(link, settings, "both", [0, 1], CLEAN)
    usrp.set_radio(settings.replace(**change))
    sources = [mp.pdu_source(link, count, user=user) for user in (0, 1)]
    receiver, sink = mp.receiver(link), mp.frame_sink()
    for port, source in enumerate(sources):
        top.msg_connect(source, "pdus", usrp, f"pdus{port}")
        top.connect((usrp, port), (receiver, port))
    top.msg_connect(receiver, "frames", sink, "frames")
    top.start()
    deadline = time.monotonic() + 30
    while len(sink.frames) < count - 1 and time.monotonic() < deadline:
        threading.Event().wait(0.01)
    top.stop()
    top.wait()
    return [frame.sequences for frame in sink.frames], usrp.faults(), usrp.station.read_back()


def test_the_block_carries_two_users_and_outlives_a_setting_that_is_refused():
    with pytest.warns(UserWarning, match="cannot tune to 9000 MHz.*stays as it was"):
        sequences, faults, settings = through_the_block(6, {"frequency": 9e9, "rx_gain": 50})
    assert sequences == [[n, n] for n in (0, 1, 3, 4, 5)]
    assert faults == {"underflows": 0, "late": 1, "dropped_packets": 0}
    assert (settings["rx"]["frequency"], settings["rx"]["gain"]) == ([2.45e9] * 2, [38] * 2)


def test_the_radio_variable_lays_fields_over_a_file(tmp_path):
    (tmp_path / "bench.yaml").write_text(f"radio: {{device: {sim()}, tx_gain: 7, rx_gain: 8}}")
    made = mp.radio_variable(str(tmp_path / "bench.yaml"), device="", tx_gain=0, rx_gain=None)
    assert made == mp.Radio(device=sim(), tx_gain=0, rx_gain=8)
