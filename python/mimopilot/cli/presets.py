"""`mimopilot presets`."""

import inspect

from ..link import preset_names, preset_summary
from ..setups import Setup
from ..training import KINDS
from .options import command, setup_options
from .output import Result, columns


@command(example="mimopilot presets\nmimopilot presets --preset 2x2 --set modulation=16qam")
@setup_options()
def presets(setup: Setup) -> Result:
    """List the presets and the training kinds.

    With a setup file, --preset or --set, show that link in full, defaults included.
    """
    links = {name: preset_summary(name) for name in preset_names()}
    kinds = {kind: (inspect.getdoc(KINDS[kind]) or kind).splitlines()[0] for kind in KINDS}
    data: dict[str, object] = {
        "presets": [{"name": name, "summary": summary} for name, summary in links.items()],
        "training_kinds": [
            {"name": kind, "summary": summary, "options": KINDS[kind].docs()}
            for kind, summary in kinds.items()
        ],
    }
    if setup.was_given("preset") or setup.was_given("link"):
        data |= {"link": setup.link, "frame_len": setup.link.frame_len}
        return Result(data, f"{setup.link.to_yaml()}# {setup.link.frame_len} samples a frame")
    kind_rows = []
    for kind, summary in kinds.items():
        kind_rows += [(kind, summary), ("", f"Options: {', '.join(KINDS[kind].docs())}")]
    return Result(
        data,
        f"Presets (--preset NAME)\n{columns(links.items(), '  ')}\n\n"
        f"Training kinds (--set training.kind=NAME)\n{columns(kind_rows, '  ')}",
    )
