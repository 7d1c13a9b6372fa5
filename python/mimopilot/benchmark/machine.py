"""What the figures were measured on."""

import os
import platform
import re
from pathlib import Path
from typing import Any

from gnuradio import gr

from .._native import kernel


def machine() -> dict[str, Any]:
    models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return {
        "processor": models[0] if models else platform.machine(),
        "cores": len(os.sched_getaffinity(0)),
        "vector_target": kernel.vector_targets()[0],
        "gnuradio": gr.version(),
    }
