"""The GRC definitions, the example flowgraphs, and the manual's examples."""

import re
import shutil
import sys

import numpy as np
import pytest
import yaml
from checkout import EXAMPLES, ROOT
from flowgraphs import run, tap
from gnuradio import blocks, gr
from gnuradio import mimopilot as mp
from gnuradio.grc.core.platform import Platform
from gnuradio.mimopilot.training.correlators import CORRELATORS
from processes import grc_output

STAGES = [
    *("transmitter", "frame_encoder", "training_inserter", "framer", "receiver", "frame_sync"),
    *("cfo_estimator", "deframer", "channel_estimator", "phase_tracker", "detector"),
    *("frame_decoder", "pdu_source", "csi_curves"),
]


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """GRC keeps a cache and its preferences there."""
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="module")
def examples(home):
    names = "loopback_stages", "loopback_qt", "alamouti", "uplink", "golay", "sounder", "hopping"
    files = [EXAMPLES / f"{name}.grc" for name in names]
    grc_output([shutil.which("grcc"), "-o", home, *files], home)
    return home


def printed(examples, command):
    script, *arguments = command.split()
    return grc_output([sys.executable, f"{script}.py", "--frames", "12", *arguments], examples)


@pytest.mark.parametrize("command", ["loopback_stages", "alamouti", "golay", "golay --guard cp"])
def test_headless_example_decodes_its_frames(examples, command):
    numbers = re.findall(r"#(\d+) 500 bytes", printed(examples, command))
    assert numbers == [str(n) for n in range(12)]


def test_uplink_example_prints_each_users_cfo_and_payload(examples):
    lines = re.findall(r"CFO (\S+) (\S+) +#(\d+) 500 bytes, #(\d+)", printed(examples, "uplink"))
    expected = [[0.2, 0.3, n, n] for n in range(12)]
    np.testing.assert_allclose(np.array(lines, float), expected, atol=0.01)


def test_hopping_example_joins_late_and_finds_a_large_offset(examples):
    lines = re.findall(r"start +(\d+) .* CFO (\S+) +#(\d+) 500 bytes", printed(examples, "hopping"))
    starts, cfos, numbers = np.array(lines, float).T
    assert list(numbers) == list(range(2, 12))
    assert cfos == pytest.approx([-21.4] * 10, abs=0.01)
    assert np.diff(starts) == pytest.approx([48 * 80] * 9, abs=16)


def test_sounder_example_prints_each_frames_figures(examples):
    pattern = r"spread (\S+) samples +condition (\S+) +capacity (\S+) .* \|(.{16})\|"
    lines = re.findall(pattern, printed(examples, "sounder"))
    assert len(lines) == 12
    for spread, condition, capacity, profile in lines:
        assert 0.5 < float(spread) < 4 and 1 < float(condition) < 4
        # Two streams to four antennas at 30 dB: 2·log2(2001) at the most.
        assert 19 < float(capacity) < 23
        assert "#" in profile[:8]


QT_RUN = """
import os
from PyQt5 import Qt
from gnuradio import mimopilot as mp
from loopback_qt import loopback_qt

application, top, sink = Qt.QApplication([]), loopback_qt(), mp.frame_sink()
top.msg_connect(top.receiver, "frames", sink, "frames")
top.start()
top.show()
for cfo in (0.2, -3):
    top.set_cfo(cfo)
    top.set_snr_db(35)
    top.set_linewidth_hz(5)
    wanted = len(sink.frames) + 8
    while len(sink.frames) < wanted:
        application.processEvents()
        Qt.QThread.msleep(10)
    print("cfo", sink.frames[-1].cfo[0])
print("drawn", min(top.response.nitems_read(0), top.constellation.nitems_read(0)), flush=True)
top.stop()
top.wait()
os._exit(0)
"""


def test_qt_example_plots_and_follows_its_sliders(examples):
    text = grc_output([sys.executable, "-c", QT_RUN], examples)
    cfos = [float(value) for value in re.findall(r"cfo (\S+)", text)]
    assert cfos == pytest.approx([0.2, -3], abs=0.01)
    assert int(re.search(r"drawn (\d+)", text)[1]) > 0


@pytest.fixture(scope="module")
def platform(home):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("gnuradio.grc.core.Constants.CACHE_FILE", str(home / "cache.json"))
        made = Platform(version=gr.version(), version_parts=("3", "10", "0"), prefs=gr.prefs())
        made.build_library()
    return made


def placed(platform, link_parameters, name, **parameters):
    """A block in a GRC flowgraph that has a link variable."""
    graph = platform.make_flow_graph()
    variable, block = graph.new_block("variable_mimopilot_link"), graph.new_block(name)
    for each, values in ((variable, link_parameters | {"id": "link"}), (block, parameters)):
        for key, value in ({"id": "block"} | values).items():
            each.params[key].set_value(value)
    graph.rewrite()
    graph.validate()
    return variable, block


def stream_sizes(ports):
    sizes = {"complex": 8, "float": 4, "byte": 1}
    return [sizes[p.dtype] * p.vlen for p in ports if p.domain == "stream" and not p.hidden]


@pytest.mark.parametrize("name", STAGES)
def test_definitions_agree_with_the_blocks(platform, name):
    options = {"receiver": {"outputs": "2"}, "transmitter": {"user": "1"}, "framer": {"user": "1"}}
    fields = {"tx_antennas": "[1, 2]", "rx_antennas": "4"}
    variable, block = placed(platform, fields, f"mimopilot_{name}", **options.get(name, {}))
    assert block.category[0] == "MIMO Pilot"
    assert block.documentation[""]
    assert not block._error_messages

    scope = {"mimopilot": mp, "self": lambda: None}
    exec(variable.templates.render("var_make"), scope)
    assert scope["link"] == mp.Link(tx_antennas=[1, 2], rx_antennas=4)
    made = eval(block.templates.render("make"), scope)
    base = made.to_basic_block()
    for ports, signature in (
        (block.sinks, base.input_signature()),
        (block.sources, base.output_signature()),
    ):
        count = signature.max_streams()
        assert stream_sizes(ports) == [signature.sizeof_stream_item(i) for i in range(count)]


def test_asserts_catch_a_missing_user_and_a_wrong_link(platform):
    for parameters in ({"user": "1"}, {"link": "'2x2'"}):
        _, block = placed(platform, {}, "mimopilot_frame_encoder", **parameters)
        assert any("Assertion" in message for message in block._error_messages)


def test_an_impossible_link_is_explained(platform):
    variable, _ = placed(platform, {"cp_len": "99"}, "mimopilot_deframer")
    assert "use at most 64" in " ".join(variable._error_messages)


def test_link_variable_offers_every_key_preset_and_training_kind():
    definition = yaml.safe_load((ROOT / "grc" / "variable_mimopilot_link.block.yml").read_text())
    options = {each["id"]: each.get("options") for each in definition["parameters"]}
    assert set(mp.Link.docs()) <= set(options)
    assert set(mp.link.preset_names()) <= set(options["preset"])
    assert set(mp.training.KINDS) <= set(options["training"])
    assert set(CORRELATORS) <= set(options["correlator"])


def test_every_field_of_the_link_variable_reaches_the_link(platform):
    fields = {
        **{"tx_antennas": 2, "rx_antennas": 3, "space_time": "alamouti", "modulation": "16qam"},
        **{"code_rate": "3/4", "payload_bytes": 90, "sample_rate": 5e6, "fft_len": 256},
        **{"cp_len": 48, "guard": "zp", "tones": 96, "pilots": 6, "preamble": True, "taps": 24},
        **{"oversampling": 2, "rolloff": 0.5, "effort": "best", "estimator": "ls", "max_cfo": 0.4},
        **{"correlator": "general", "detector": "zf", "training": "chu"},
    }
    assert set(fields) == set(mp.Link.docs())
    typed = {key: str(value) for key, value in fields.items()}
    variable, _ = placed(platform, typed | {"preset": "1x1"}, "mimopilot_deframer")
    scope = {"mimopilot": mp, "self": lambda: None}
    exec(variable.templates.render("var_make"), scope)
    assert scope["link"] == variable.parent.namespace["link"] == mp.Link(**fields)


def test_link_variable_lays_fields_over_a_preset_or_a_file(tmp_path):
    options = {"base": "golay"}
    link = mp.link_variable("4x4", "", "", options, modulation="16qam", cp_len=None, detector="")
    assert link == mp.Link.preset("4x4", modulation="16qam", training=options)
    (tmp_path / "setup.yaml").write_text("preset: 1x1\nlink: {payload_bytes: 9}\n")
    link = mp.link_variable("4x4", str(tmp_path / "setup.yaml"), rx_antennas=3)
    assert link == mp.Link.preset("1x1", payload_bytes=9, rx_antennas=3)


def test_csi_curves_are_decibels_in_order_of_frequency():
    link = mp.Link.preset("2x2")
    csi = np.random.default_rng(0).uniform(0.1, 2, (3, 4, 64)) * 1j
    csi[..., 0] = 0
    top, curves = gr.top_block(), mp.csi_curves(link)
    top.connect(blocks.vector_source_c(csi.ravel()), curves)
    sinks = [tap(top, (curves, pair), lambda: blocks.vector_sink_f(64)) for pair in range(4)]
    run(top)
    drawn = np.array([sink.data() for sink in sinks]).reshape(4, 3, 2, 64)
    expected = 20 * np.log10(np.abs(csi[..., np.arange(-32, 32)]) + 1e-10).transpose(1, 0, 2)
    np.testing.assert_allclose(drawn, np.stack([expected] * 2, axis=2), atol=1e-3)
