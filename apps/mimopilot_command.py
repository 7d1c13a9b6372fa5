"""Starts `mimopilot`. It lies outside the package, so as to explain why that does not import."""

import os
import sys


def main() -> None:
    if sys.argv[1:2] in (["campaign"], ["reproduce"]):
        # Their workers have a thread each. If the run has too, they can be copies of it.
        os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
    try:
        from gnuradio.mimopilot.cli import main as commands
    except ModuleNotFoundError as error:
        sys.exit(
            f"mimopilot: {error} in {sys.executable}. Install it with pip or your system's "
            "package manager; on Debian, apt-packages.txt in the source names all that is needed."
        )
    except ImportError as error:
        sys.exit(f"mimopilot: {error}")
    commands.main()


if __name__ == "__main__":
    main()
