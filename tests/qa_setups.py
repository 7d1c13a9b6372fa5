"""Setup files as people write them, and changes to them."""

import json
import pickle
import re

import numpy as np
import pytest
from checkout import DOCS, EXAMPLES
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.link import preset_names
from gnuradio.mimopilot.settings import values
from gnuradio.mimopilot.setups.assignments import parse_assignments

CLEAN = """\
preset: 2x2
link:
  modulation: 16qam
  training: {kind: lambda_shift, base: golay}
channel:
  snr_db: 20.5
radio:
  frequency: 2.45e9
sweep:
  channel.snr_db: [0, 5, 10]
frames: 1000
"""


@pytest.fixture
def load(tmp_path):
    def load(content, *assignments):
        path = tmp_path / "setup.yaml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return mp.Setup.load(path, parse_assignments(assignments))

    return load


def test_a_clean_file(load):
    setup = load(CLEAN)
    assert setup.link == mp.Link.preset("2x2", modulation="16qam", training={"base": "golay"})
    assert (setup.channel.snr_db, setup.radio.frequency, setup.frames) == (20.5, 2.45e9, 1000)
    assert setup.sweep == {"channel.snr_db": (0, 5, 10)}
    assert mp.Setup.from_dict(setup.to_dict()) == pickle.loads(pickle.dumps(setup)) == setup


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        ("# Küche\n" + CLEAN).encode("cp1252"),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", " \t\n\n")),
        *(CLEAN.replace("  ", indent) for indent in ("\t", "\u00a0\u00a0")),
        CLEAN.replace(": ", ":\t"),
        CLEAN.upper().replace("2X2", "2x2"),
        f"---\n{CLEAN}...\n",
        CLEAN.replace("20.5", "20,5 dB").replace("16qam", "16-QAM").replace("1000", "1e3"),
        CLEAN.replace("2.45e9", "2450 MHz").replace("snr_db", "SNR-dB"),
        CLEAN.replace("channel.snr_db", "snr_db"),
        CLEAN.replace("channel.snr_db", "channel:\n    snr_db"),
        CLEAN.replace("  snr_db: 20.5", "  <<: {snr_db: 20.5}"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*read as Windows-1252")
def test_an_ordinary_file_equals_the_clean_one(load, content):
    assert load(content) == load(CLEAN)


def test_json_is_yaml(load):
    given = {"name": "Hall \U0001f4e1", "link": {"fft_len": 128}}
    assert load(json.dumps(given, indent="\t")) == mp.Setup(**given)


@pytest.mark.parametrize("key", ["channel.profile", "training.base"])
def test_a_workbook_is_named_as_such(load, key):
    with pytest.raises(ValueError, match="save its sheet as CSV"):
        load(CLEAN, f"{key}=Book1.XLSX")


@pytest.mark.parametrize(
    "listed", ["[0,5,10]", "[0,5,10, 15,]", "[0.5,1.05, 2]", "[0 dB,5 dB]", "[1.000, 2]", "[0,1e1]"]
)
def test_lists_that_leave_no_doubt(load, listed):
    expected = [float(each) for each in re.findall(r"[\d.e]+", listed)]
    assert list(load(f"channel: {{profile: {listed}}}").channel.profile) == expected


def test_names_as_papers_print_them(load):
    setup = load("link: {code_rate: ¾}\nchannel: {profile: HiperLAN/2 B}")
    assert (setup.link.code_rate, setup.channel.profile) == ("3/4", "hiperlan2-b")


def test_names_as_spreadsheets_and_textbooks_write_them(load):
    link = load("link: {code_rate: 0.666666666666667, detector: MMSE, estimator: mmse}").link
    assert (link.code_rate, link.detector, link.estimator) == ("2/3", "lmmse", "lmmse")


@pytest.mark.parametrize("key", ["fft_len", "payload_bytes"])
def test_a_size_in_k_is_ambiguous(load, key):
    with pytest.raises(ValueError, match=f"{key}.* could be 2000 or 2048"):
        load(f"link: {{{key}: 2K}}")


def test_a_count_with_no_real_upper_limit_names_only_the_lower(load):
    with pytest.raises(ValueError, match="use 1 or more"):
        load("frames: 0")


def test_yaml_traps(load):
    setup = load("name: 1:30\nnotes: no\nseed: 010\nlink: {code_rate: 1/2, sample_rate: 1e6}")
    assert (setup.name, setup.notes, setup.seed) == ("1:30", "no", 10)
    assert (setup.link.code_rate, setup.link.sample_rate) == ("1/2", 1e6)
    assert load("name: 1.10").name == "1.10"


@pytest.mark.parametrize(
    ("text", "unit", "number"),
    [
        *((text, "Hz", 2.45e9) for text in ("2.45G", "2450 MHz", "2,45 GHz", "2,450,000,000")),
        *((text, "Hz", 1234567.5) for text in ("1.234.567,5", "1 234 567.5", "1'234'567.5")),
        ("0,125", "", 0.125),
        ("1.000", "", 1),
        ("−20 dB", "dB", -20),
        ("100 us", "s", 1e-4),
        ("2 msec", "s", 2e-3),
        *((text, "s", 5400) for text in ("90 min", "1,5 h", "1.5 hours", "5400 seconds")),
        *((text, "Hz", 5e6) for text in ("5 MSa/s", "5 Msamples/s")),
        ("-30 dBc", "dB", -30),
    ],
)
def test_numbers_as_people_type_them(text, unit, number):
    assert values.number(unit=unit)(text) == number


@pytest.mark.parametrize("text", ["1-2j", "1 - 2i", "1-j2", "1-2*i", "(1,0-2,0j)"])
def test_complex_numbers_as_people_type_them(text):
    assert values.complex_number(text) == 1 - 2j


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("modulation", "modulaton", "line 3: link.modulaton: .*did you mean 'modulation'"),
        ("channel:", "chanel:", "line 5: chanel: .*did you mean 'channel'"),
        ("base", "bsae", "line 4: link.training.bsae: .*did you mean 'base'"),
        ("channel.snr_db", "channel.snr", "line 10: sweep.channel.snr: .*'snr_db'"),
        ("channel.snr_db", "training.bsae", "line 10: sweep.training.bsae: .*'base'"),
        ("frames: 1000", "Preset: 4x4", "line 11: preset: repeated from line 1"),
        ("frames: 1000", "fft_len: 64", "line 11: fft_len: .*under 'link:'"),
        ("frames: 1000", "version: 2", "line 11: version: .*update"),
        ("2x2", "2x3", "line 1: preset: "),
        ("16qam", "17qam", "line 3: link.modulation: "),
        ("modulation: 16qam", "fft_len: 9000", "line 3: link.fft_len: .*limit of 8192"),
        ("modulation: 16qam", "tx_antennas: 4", "line 2: link.rx_antennas: "),
        ("2.45e9", "2,450 GHz", "line 8: radio.frequency: .*decimals or thousands"),
        ("snr_db: 20.5", "cfo: 0,2", "line 6: channel.cfo: .*decimal comma"),
        ("snr_db: 20.5", "cfo: [1, 2]", "line 6: channel.cfo: has 2 values"),
        ("[0, 5, 10]", "[0,5, 1,5] # é", "line 10: .*decimal comma"),
        *(
            ("[0, 5, 10]", listed, "line 10: sweep.channel.snr_db: .*decimal comma")
            for listed in ("[2,4 GHz, 2,5 GHz]", "[2,5 dB]", "[1,5e1, 2,5e1,]", "[1,000]")
        ),
        ("[0, 5, 10]", "[10 100]", "line 10: .*only commas part values"),
        ("1000", "10.000", "line 11: frames: .*write 10 or 10000"),
        ("frames: 1000", "campaign: {repeat_interval: 10m}", "line 11: .*10 ms or 10 min"),
        ("snr_db: 20.5", "cfo: 20 Hz", "line 6: channel.cfo: .*in subcarrier spacings"),
        ("[0, 5, 10]", "[0, 5", "line 10: not valid YAML"),
        ("20.5", "!!python/object/apply:os.getcwd []", "line 6: the tag .* not allowed"),
        ("20.5", "&a [*a]", "line 6: the alias"),
        pytest.param("20.5", "[" * 100_000, "line 6: nested past the limit", id="deep"),
        pytest.param("20.5", "1 #" + "x" * 2**20, "limit of 1 MB", id="large"),
        ("frames: 1000", "---\nframes: 1", "line 12: a second document"),
    ],
)
def test_an_error_names_its_line(load, old, new, message):
    with pytest.raises(ValueError, match=f"setup.yaml.*{message}"):
        load(CLEAN.replace(old, new, 1).replace("\n", " # €€\n", 1))


def test_limits_of_aliases_and_sweeps(load):
    levels = [f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]" for n in range(30)]
    with pytest.raises(ValueError, match="aliases expand past the limit"):
        load("\n".join(["a0: &a0 [1]", *levels]))
    with pytest.raises(ValueError, match=r"line 1: sweep: .*limit of 100,000"):
        load(f"sweep:\n  seed: &n {list(range(1, 400))}\n  frames: *n")


@pytest.mark.parametrize("content", [b"", b"# nothing", b"[1, 2]", b"preset:2x2", b"\0\1\2\3\4"])
def test_a_file_that_is_no_setup(load, content):
    with pytest.raises(ValueError, match=r"setup\.yaml (is empty|holds|is not a text file)"):
        load(content)


def test_assignments(load):
    setup = load(
        CLEAN,
        "training.symbols=8",
        "link.training.kind=chu",
        "tx_antennas=[1, 1]",
        "channel.cfo=[0.1,0.2]",
        "radio.device=type=mimopilot_sim,serial=1",
        "name=a #1: b",
        "sweep.seed=[1, 2]",
    )
    assert (setup.link.training.kind, setup.link.training.count) == ("chu", 8)
    assert setup.channel.cfo == (0.1, 0.2)
    assert (setup.radio.device, setup.name) == ("type=mimopilot_sim,serial=1", "a #1: b")
    assert list(setup.sweep) == ["channel.snr_db", "seed"]
    with pytest.raises(ValueError, match=r"^link\.modulation: "):
        load(CLEAN, "modulation=17qam")
    with pytest.raises(ValueError, match="KEY=VALUE"):
        load(CLEAN, "modulation")


def test_changes_move_the_defaults_that_depend_on_them(load):
    setup = load(CLEAN)
    point = setup.changed({"channel.snr_db": 3})
    assert point.link is setup.link
    point = point.changed({"link.fft_len": 128, "preset": "4x4"})
    assert (point.link.cp_len, point.link.rx_antennas, point.channel.snr_db) == (32, 4, 3)
    assert point.link.modulation == "16qam"
    assert point.was_given("link.fft_len")
    assert not point.was_given("link.rx_antennas")
    with pytest.raises(ValueError, match=r"line 10: channel\.snr_db"):
        setup.changed({"channel.snr_db": "loud"})


def test_named_files_lie_beside_the_setup(load, tmp_path):
    base = np.exp(1j * np.arange(52) ** 2)
    np.savetxt(tmp_path / "base.csv", np.c_[base.real, base.imag], delimiter=",")
    (tmp_path / "room.txt").write_text("0\n-3\n")
    setup = load(
        "link: {training: {base: base.csv}}\nchannel: {profile: .\\room.txt}\n"
        "sweep: {profile: [awgn, room.txt]}"
    )
    assert setup.link == mp.Link(training={"base": base})
    assert setup.channel.profile == (0, -3)
    assert setup.sweep["channel.profile"] == ("awgn", str(tmp_path / "room.txt"))
    with pytest.raises(ValueError, match=r"line 3: link\.training\.tones: .*no such file"):
        load("link:\n  training:\n    tones: none.csv\n    kind: custom")


@pytest.mark.parametrize("preset", preset_names())
def test_a_saved_link_loads_as_itself(tmp_path, preset):
    link = mp.Link.preset(preset)
    link.save(tmp_path / "link.yaml")
    loaded = mp.Link.load(tmp_path / "link.yaml")
    assert loaded == link
    np.testing.assert_array_equal(loaded.training.waveform, link.training.waveform)


def test_loading_a_link_checks_the_whole_file(tmp_path):
    (tmp_path / "setup.yaml").write_text("channel: {snr: 3}")
    with pytest.raises(ValueError, match="snr_db"):
        mp.Link.load(tmp_path / "setup.yaml")


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("**/*.yaml")), ids=lambda path: path.name)
def test_the_examples_load(path):
    assert mp.Setup.load(path).link.frame_len > 0


@pytest.mark.parametrize(
    ("heading", "section"), [("Top-level keys", mp.Setup), ("Link keys", mp.Link)]
)
def test_the_manual_lists_every_key(heading, section):
    text = (DOCS / "setups.md").read_text().split(f"## {heading}\n")[1].split("\n## ")[0]
    text = re.sub(r"\[([^]]+)\]\(\S+\)", r"\1", text)
    assert dict(re.findall(r"^\| `(\w+)` \|.*\| (.*) \|$", text, re.MULTILINE)) == section.docs()


@pytest.mark.parametrize("swept", ["snr_db: [1, 2]", "channel: {snr_db: [1, 2]}"])
def test_a_change_overrides_the_files_sweep(load, swept):
    text = f"sweep: {{{swept}, training.kind: [chu, cdm]}}"
    for fixed in ("snr_db=3", "channel={snr_db: 3}"):
        assert list(load(text, fixed).sweep) == ["link.training.kind"]
    assert list(load(text, "training=fdm").sweep) == ["channel.snr_db"]
    assert len(load(text, "link={fft_len: 128}").sweep) == 2
    again = load(text, "sweep.channel.snr_db=[7]").sweep
    assert list(again.items()) == [("channel.snr_db", (7,)), ("link.training.kind", ("chu", "cdm"))]
