"""Past each limit, a refusal that names it: with little memory to spare, and a cap on CPU time."""

import subprocess
import sys

CAPPED = """
import resource, sys, time
from gnuradio import mimopilot as mp

used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (100 << 20),) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + 20,) * 2)
for path in sys.argv[1:]:
    try:
        print("accepted", mp.Setup.load(path).name)
    except ValueError as error:
        print(error)
"""


def aliases(form):
    """Nine levels of nine references each."""
    levels = [f"&a{n + 1} " + form.format(", ".join([f"*a{n}"] * 9)) for n in range(9)]
    return f"notes: [&a0 {{x: 1}}, {', '.join(levels)}]"


TEN = list(range(10))
CASES = {
    "link: {fft_len: 15}": "limit of 16",
    "link: {fft_len: 8193}": "limit of 8192",
    "link: {fft_len: 1e12}": "limit of 8192",
    "link: {tx_antennas: 17}": "limit of 16",
    "link: {tx_antennas: [16, 1]}": "at most 16",
    "link: {rx_antennas: 65}": "limit of 64",
    "link: {payload_bytes: 65536}": "limit of 65535",
    "link: {fft_len: 16, tones: 4, pilots: 3, rx_antennas: 64, payload_bytes: 65535}": "limit of",
    "link: {fft_len: 8192, tx_antennas: 16, training: {kind: random, symbols: 999}}": "limit of",
    f"sweep: {{snr_db: &t {TEN}, seed: *t, cfo: *t, frames: *t, taps: *t, pilots: *t}}": "100,000",
    "#" * (2**20 + 1): "limit of 1 MB",
    "notes: " + "[" * 500_000: "limit of 10 levels",
    aliases("[{}]"): "aliases expand past the limit",
    aliases("{{<<: [{}]}}"): "aliases expand past the limit",
    "notes: &a [*a]": "needs a whole anchor",
    "channel: {profile: huge.csv}": "limit of 4 MB",
    "name: just within the limits\n" + "#" * (2**20 - 100): "accepted just within",
}


def test_refusals_under_a_memory_cap(tmp_path):
    with (tmp_path / "huge.csv").open("w") as sparse:
        sparse.truncate(1 << 32)
    files = [tmp_path / f"{index}.yaml" for index in range(len(CASES))]
    for file, text in zip(files, CASES, strict=True):
        file.write_text(text)
    printed = subprocess.check_output([sys.executable, "-c", CAPPED, *files], text=True)
    for line, expected in zip(printed.splitlines(), CASES.values(), strict=True):
        assert expected in line
