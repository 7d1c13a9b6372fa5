"""Seeded fuzzing of the receive kernels and the C++ parsers, under ASan and UBSan.

MIMOPILOT_FUZZ_SEEDS=100:2000 tries those links in place of the usual few.
"""

import os

import numpy as np
import pytest
from fuzz.cases import damaged, odd_link, pick, two_frames
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.link import preset_names
from gnuradio.mimopilot.link.tables import layout_file
from gnuradio.mimopilot.simulation import config_text
from installs import BUILD, ROOT, output_of

pytestmark = pytest.mark.timeout(1200)
SEEDS = range(*map(int, os.environ.get("MIMOPILOT_FUZZ_SEEDS", "0:16").split(":")))


@pytest.fixture(scope="module")
def fuzz():
    (build := BUILD / "sanitizers").mkdir(exist_ok=True)
    script = """
        grep -qsxF "CMAKE_HOME_DIRECTORY:INTERNAL=$0" CMakeCache.txt && [ -f build.ninja ] ||
            cmake --fresh -GNinja -DCMAKE_BUILD_TYPE=None -DMIMOPILOT_FUZZ=ON "$0"
        cmake --build . --target mimopilot-fuzz --parallel "$(nproc)"
    """
    output_of("flock", "lock", "sh", "-ec", script, ROOT, cwd=build)
    return build / "tests" / "fuzz" / "mimopilot-fuzz"


def counts(fuzz, folder, link, streams):
    """[stream, (frames, payloads, NaNs)], of one receiver in turn."""
    link.save_layout(folder / "link.layout")
    files = [folder / f"{index}.cf32" for index in range(len(streams))]
    for file, samples in zip(files, streams, strict=True):
        samples.tofile(file)
    printed = output_of(fuzz, "receive", folder / "link.layout", *files)
    return np.array(printed.split(), int).reshape(len(streams), 3)


def check_damaged_streams(fuzz, folder, link, rng, count):
    """Returns what a clean stream gives, which must be the same after the damaged ones."""
    clean = two_frames(link)
    found = counts(fuzz, folder, link, [clean, *(damaged(rng, clean) for _ in range(count)), clean])
    assert not found[:, 2].any()
    assert found[0].tolist() == found[-1].tolist()
    return found[0].tolist()


@pytest.mark.parametrize("preset", preset_names())
def test_presets(fuzz, tmp_path, preset):
    link = mp.Link.preset(preset)
    link = link.replace(payload_bytes=min(link.payload_bytes, 100), effort="best")
    clean = check_damaged_streams(fuzz, tmp_path, link, np.random.default_rng(SEEDS[0]), 20)
    assert clean == [2, 2 * link.users if link.payload_bytes else 0, 0]


@pytest.mark.parametrize("seed", SEEDS)
def test_odd_links(fuzz, tmp_path, seed):
    rng = np.random.default_rng(seed)
    print(link := odd_link(rng), link.given())
    check_damaged_streams(fuzz, tmp_path, link, rng, 8)


def test_table_parsers(fuzz, tmp_path):
    rng, link = np.random.default_rng(SEEDS[0]), mp.Link.preset("uplink", payload_bytes=1)
    whole = [layout_file(link).decode().split("\n", 2)[2], config_text(link, mp.Channel())]
    words = ["", "-1", "0", "0.5", "1073741824", "1e10", "1e39", "1e999", "nan", "inf", "x", "\n"]
    texts = list(whole)
    for _ in range(400):
        rows = [line.split() for line in pick(rng, whole).splitlines()]
        word = pick(rng, words)
        for row in (pick(rng, rows) for _ in range(rng.integers(1, 4))):
            at = rng.integers(len(row))
            row[at:] = pick(rng, [[word, *row[at + 1 :]], [word] * len(row[at:])])
        texts.append("\n".join(map(" ".join, rows)))
    files = [tmp_path / str(index) for index in range(len(texts))]
    for file, text in zip(files, texts, strict=True):
        file.write_text(text)
    taken = output_of(fuzz, "parse", *files).split()
    assert taken[:2] == ["1", "1"]
    assert set(taken[2:]) == {"0", "1"}
