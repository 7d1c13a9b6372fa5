"""What all commands share: output, exit status and errors."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from gnuradio.mimopilot.cli.main import COMMANDS, mimopilot
from gnuradio.mimopilot.link import preset_names
from gnuradio.mimopilot.training import KINDS

PROBE = """
import os, signal, time
from gnuradio import gr
from gnuradio.mimopilot.cli import main, options, output, presets

@options.command(example="probe")
def probe():
    print("from Python")
    os.write(1, b"from C")
    gr.logger("probe").error("from GNU Radio")
    {body}
    return output.Result({{"nan": float("nan"), "items": iter([1, float("inf")])}}, "text")

presets.presets = probe
main.main()
"""


def probe(body="", stdout=subprocess.PIPE):
    arguments = [sys.executable, "-c", PROBE.format(body=body), "presets", "--json"]
    result = subprocess.run(arguments, stdout=stdout, stderr=subprocess.PIPE, text=True)
    assert "Traceback" not in result.stderr
    assert "Exception ignored" not in result.stderr
    return result


def test_json_is_strict_and_alone_on_standard_output():
    result = probe()
    assert (result.returncode, json.loads(result.stdout)) == (0, {"nan": None, "items": [1, None]})
    assert all(f"from {name}" in result.stderr for name in ("Python", "C", "GNU Radio"))


@pytest.mark.parametrize(
    ("body", "status", "message"),
    [
        ("raise ValueError('too loud')", 2, "too loud"),
        ("open('/no/such/folder/x', 'w')", 2, "/no/such/folder/x: No such file"),
        ("{}['key']", 1, "This is a bug"),
        ("signal.default_int_handler(signal.SIGINT, None)", 1, "interrupted"),
        ("signal.raise_signal(signal.SIGTERM); time.sleep(9)", 1, "interrupted"),
    ],
)
def test_a_failure_is_a_message_and_a_status(body, status, message):
    result = probe(body)
    assert result.returncode == status
    assert message in result.stderr
    assert message in json.loads(result.stdout)["error"]


def test_a_closed_pipe_and_a_full_disk():
    reading, writing = os.pipe()
    os.close(reading)
    assert probe(stdout=writing).returncode == 1
    os.close(writing)
    with Path("/dev/full").open("w") as full:
        result = probe(stdout=full)
    assert result.returncode == 1
    assert "free some space" in result.stderr


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example(name):
    text = CliRunner().invoke(mimopilot, [name, "--help"]).output
    assert f"mimopilot {name}" in text.split("Example:")[1]
    assert "--json" in text


def test_presets_lists_presets_and_kinds():
    listed = json.loads(CliRunner().invoke(mimopilot, ["presets", "--json"]).output)
    assert [each["name"] for each in listed["presets"]] == preset_names()
    assert [each["name"] for each in listed["training_kinds"]] == list(KINDS)
