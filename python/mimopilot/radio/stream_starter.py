"""Starts a `usrp_source` with its flowgraph."""

import pmt
from gnuradio import gr

from .front_end import FrontEnd
from .schedule import START_LEAD

_PORT = pmt.intern("async_msgs")


class stream_starter(gr.basic_block):
    """Starts reception ahead of any first burst.

    A source that starts itself cannot open its stream early, which the set-up needs. The port
    `async_msgs` only ties this block into the flowgraph, and ends it with the source.
    """

    def __init__(self, end: FrontEnd) -> None:
        super().__init__("stream_starter", None, None)
        self.message_port_register_in(_PORT)
        self.set_msg_handler(_PORT, self._ignore)
        self._end = end

    def start(self) -> bool:
        self._end.start_receiving(self._end.now() + round(START_LEAD / 2 * self._end.rate))
        return True

    def _ignore(self, _: object) -> None:
        """Overflows are counted from `rx_time`, as these messages leave some out."""
