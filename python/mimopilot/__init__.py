"""MIMO-OFDM training design, simulation and USRP measurement for GNU Radio."""

from . import (
    _needs_gnuradio,  # noqa: F401
    theory,
    training,
)
from ._native import (
    cfo_estimator,
    channel_estimator,
    deframer,
    detector,
    frame_decoder,
    frame_encoder,
    frame_sync,
    framer,
    kernel,
    phase_tracker,
    receiver,
    training_inserter,
    transmitter,
)
from ._version import VERSION as __version__
from .campaign import load_campaign, run_campaign
from .flow import (
    csi_curves,
    end_messages,
    frame_sink,
    make_pdu,
    mimo_channel,
    pdu_source,
    post,
    print_frame,
    read_frame,
    read_pdu,
)
from .link import Link, seeded_payload
from .radio import Radio, measure, usrp
from .setups import Setup, link_variable, radio_variable
from .signal_path import (
    Frame,
    StreamReceiver,
    capacity,
    condition_number,
    delay_profile,
    demodulate,
    estimate_cfo,
    estimate_channel,
    morelli_mengali_cfo,
    receive,
    rms_delay_spread,
    transmit,
)
from .simulation import Channel, apply_channel, simulate
from .training.plugins import import_user_designs

__all__ = [
    "Channel",
    "Frame",
    "Link",
    "Radio",
    "Setup",
    "StreamReceiver",
    "__version__",
    "apply_channel",
    "capacity",
    "cfo_estimator",
    "channel_estimator",
    "condition_number",
    "csi_curves",
    "deframer",
    "delay_profile",
    "demodulate",
    "detector",
    "end_messages",
    "estimate_cfo",
    "estimate_channel",
    "frame_decoder",
    "frame_encoder",
    "frame_sink",
    "frame_sync",
    "framer",
    "kernel",
    "link_variable",
    "load_campaign",
    "make_pdu",
    "measure",
    "mimo_channel",
    "morelli_mengali_cfo",
    "pdu_source",
    "phase_tracker",
    "post",
    "print_frame",
    "radio_variable",
    "read_frame",
    "read_pdu",
    "receive",
    "receiver",
    "rms_delay_spread",
    "run_campaign",
    "seeded_payload",
    "simulate",
    "theory",
    "training",
    "training_inserter",
    "transmit",
    "transmitter",
    "usrp",
]

# Last, as those files import this package.
import_user_designs()
