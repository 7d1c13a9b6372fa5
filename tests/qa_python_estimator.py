"""The worked example of a Python block in the place of the channel estimator."""

import re
import runpy
from pathlib import Path

import numpy as np
import pytest
from checkout import DOCS, EXAMPLES
from flowgraphs import seeded
from gnuradio import mimopilot as mp

EXAMPLE = str(EXAMPLES / "python_estimator.py")


def test_the_script_prints_its_frames(capsys):
    runpy.run_path(EXAMPLE, run_name="__main__")
    assert re.findall(r"#(\d+) 500 bytes", capsys.readouterr().out) == list("0123456789")


@pytest.mark.parametrize("preset", ["1x1", "2x2", "4x4", "golay-cp", "golay-zp"])
def test_it_decodes_and_agrees_with_our_least_squares(preset):
    example, link = runpy.run_path(EXAMPLE), mp.Link.preset(preset, estimator="ls")
    theirs = example["run"](link, example["least_squares"](link))
    ours = example["run"](link, mp.channel_estimator(link))
    assert [frame.payloads[0] for frame in theirs] == seeded(link, 10)
    for frame, other in zip(ours, theirs, strict=True):
        assert 0 < np.linalg.norm(frame.csi - other.csi) < 0.1 * np.linalg.norm(frame.csi)


def test_the_manual_shows_the_block_that_is_tested():
    manual = (DOCS / "extending.md").read_text()
    [shown] = [code for code in re.findall(r"```python\n(.*?)```", manual, re.S) if "cir" in code]
    assert shown in Path(EXAMPLE).read_text()
