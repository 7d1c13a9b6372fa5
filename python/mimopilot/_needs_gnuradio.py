"""Imported first. pip cannot install GNU Radio, so this says how to get it."""

import sys

try:
    import gnuradio.gr  # noqa: F401
except ImportError as error:
    raise ImportError(
        f"gr-mimopilot needs GNU Radio 3.10, which {sys.executable} cannot import ({error}). "
        "Install it (on Debian: sudo apt-get install gnuradio), and make the environment from its "
        "Python: /usr/bin/python3 -m venv --system-site-packages FOLDER"
    ) from None
