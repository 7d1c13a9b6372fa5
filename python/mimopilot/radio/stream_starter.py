"""Starts a `usrp_source` with its flowgraph."""

import pmt
from gnuradio import gr

from .front_end import FrontEnd
from .schedule import START_LEAD


class stream_starter(gr.basic_block):
    """Starts reception ahead of any first burst. Its silent port ties it into the flowgraph.

    A source that starts itself cannot open its stream early, which the set-up needs.
    """

    def __init__(self, end: FrontEnd) -> None:
        super().__init__("stream_starter", None, None)
        self.message_port_register_out(pmt.intern("command"))
        self._end = end

    def start(self) -> bool:
        self._end.start_receiving(self._end.now() + round(START_LEAD / 2 * self._end.rate))
        return True
