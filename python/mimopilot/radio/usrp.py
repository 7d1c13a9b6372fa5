"""USRPs as one block of a flowgraph."""

import warnings
from collections.abc import Sequence
from typing import Any

from gnuradio import gr

from ..link import Link
from ..settings import under, values
from ..simulation import Channel
from .radio import Radio
from .rig import Rig

_parse_direction = values.choice("tx", "rx", "both")


class usrp(gr.hier_block2):
    """Sends PDUs as timed frames, receives samples for `receiver`, or does `both`.

    To send it has the message input `pdus`, or for several `users` `pdus0`, `pdus1`, …. To
    receive it has a complex output for each antenna. `channel` and `seed` are for the simulated
    USRP. `station` has gr-uhd's blocks, and the settings as read back.
    """

    def __init__(
        self,
        link: Link,
        radio: Radio,
        direction: str = "both",
        users: Sequence[int] = (0,),
        channel: Channel | None = None,
        seed: int = 0,
    ) -> None:
        # UHD is slow to load, and most programs that import this module have no radio.
        from .station import Station
        from .stream_starter import stream_starter
        from .transmit_chain import TransmitChain

        with under("direction"):
            direction = _parse_direction(direction)
        with under("users"):
            users = () if direction == "rx" else values.many(values.integer(0))(users)
        rig = Rig.checked(link, radio, channel, seed)
        outputs = 0 if direction == "tx" else link.rx_antennas
        self.station = Station(rig, users, receives=bool(outputs))
        signature = gr.io_signature(outputs, outputs, gr.sizeof_gr_complex if outputs else 0)
        super().__init__("usrp", gr.io_signature(0, 0, 0), signature)
        self._chain = None
        if outputs:
            self._starter = stream_starter(self.station.rx)
            self.msg_connect(self.station.rx.block, "async_msgs", self._starter, "async_msgs")
            for port in range(outputs):
                self.connect((self.station.rx.block, port), (self, port))
        if users:
            # A start that cannot be kept must show here, and not in a thread of the flowgraph.
            self.station.first_slot()
            self._chain = TransmitChain(self, self.station, sporadic=True, self_starting=True)
            self._add_inputs(self._chain.transmitters)

    def set_radio(self, radio: Radio) -> None:
        """Follow new gains or a new frequency, also while running. What is refused is a warning."""
        try:
            self.station.adjust(Radio.from_dict(radio))
        except ValueError as error:
            # An error in a slider's callback would end the program.
            warnings.warn(f"{error}. The radio stays as it was", stacklevel=2)

    def faults(self) -> dict[str, int]:
        """The transmitter's `underflows`, `late` bursts and `dropped_packets` so far."""
        return self._chain.events.faults() if self._chain else {}

    def _add_inputs(self, transmitters: list[Any]) -> None:
        for index, block in enumerate(transmitters):
            port = f"pdus{index}" if len(transmitters) > 1 else "pdus"
            self.message_port_register_hier_in(port)
            self.msg_connect(self, port, block, "pdus")
