"""Checks the install whose `mimopilot` is on PATH, from an empty folder. Runs in GRC's Python."""

import json
import re
import subprocess
import sys
from pathlib import Path

import yaml
from gnuradio import gr
from gnuradio import mimopilot as mp
from gnuradio.grc.core.platform import Platform

prefix = Path(sys.argv[1])
assert Path(mp.__file__).is_relative_to(prefix), mp.__file__


def output_of(*command):
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


looped = json.loads(output_of("mimopilot", "loopback", "--preset=2x2", "--frames=5", "--json"))
assert looped["frames_ok"] == 5, looped
print("loopback decodes its frames")

# GNU Radio's block sees the plug-in only through UHD_MODULE_PATH. Our commands need no variable.
FIND = """
from gnuradio import uhd
uhd.usrp_source("type=mimopilot_sim", uhd.stream_args("fc32")).get_num_mboards()
"""
output_of("unshare", "-rn", sys.executable, "-c", FIND)
OTA = "mimopilot ota --device type=mimopilot_sim --frequency 2.45e9 --frames 5 --record run --json"
sent = json.loads(output_of("env", "-u", "UHD_MODULE_PATH", "unshare", "-rn", *OTA.split()))
assert sent["frames_ok"] == 5, sent
assert json.loads(output_of("mimopilot", "analyze", "run", "--json"))["frames_ok"] == 5
print("the simulated USRP is found, and carries frames")

platform = Platform(version=gr.version(), prefs=gr.prefs())
platform.build_library()
share = prefix / "share" / "gnuradio"
tree = (share / "grc" / "blocks" / "mimopilot.tree.yml").read_text()
files = list(share.glob("grc/blocks/*mimopilot*.block.yml"))
assert len(files) > 10
for name in (yaml.safe_load(file.read_text())["id"] for file in files):
    assert name in tree and platform.blocks[name].category, name
platform.load_and_generate_flow_graph(str(share / "examples/mimopilot/loopback_stages.grc"), ".")
printed = output_of(sys.executable, "loopback_stages.py", "--frames", "3")
assert len(re.findall(r"#\d+ 500 bytes", printed)) == 3, printed
print(f"GRC lists {len(files)} blocks, and its example runs")
