"""A Python block in the place of the channel estimator, between the other receive stages."""

import numpy as np
from gnuradio import gr
from gnuradio import mimopilot as mp
from numpy.typing import NDArray

Items = list[NDArray[np.complex64]]


class least_squares(gr.basic_block):
    """Turns `training` [rx, block, bin] into `cir` [rx, tx, tap], for training of any design."""

    def __init__(self, link: mp.Link) -> None:
        super().__init__("least_squares", [np.complex64], [np.complex64])
        training = link.training
        bins = training.block_len + (training.guard_len if link.guard == "zp" else 0)
        sent = np.fft.fft(training.blocks, bins, norm="ortho")  # [tx, block, bin]
        delays = np.exp(-2j * np.pi * np.outer(range(bins), range(link.taps)) / bins)
        model = np.einsum("tbk,kl->bktl", sent, delays).reshape(training.count * bins, -1)
        # The guard band hides some mixes of taps. Solving for them would only raise the noise.
        self.solver = np.linalg.pinv(model, rcond=1e-2).T
        self.taken, self.made = (link.rx_antennas * size for size in model.shape)
        self.set_output_multiple(self.made)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [self.taken]

    def general_work(self, inputs: Items, outputs: Items) -> int:
        received = inputs[0][: self.taken].reshape(-1, len(self.solver))
        outputs[0][: self.made] = (received @ self.solver).ravel()
        self.consume_each(self.taken)
        return self.made


def run(link: mp.Link, estimator: gr.basic_block, frames: int = 10) -> list[mp.Frame]:
    """What the receive stages, with this estimator among them, make of a faded channel."""
    source, transmitter = mp.pdu_source(link, frames), mp.transmitter(link, gap=400)
    channel = mp.mimo_channel(link, mp.Channel(snr_db=25, cfo=0.2), seed=1)
    sync, deframer, tracker = mp.frame_sync(link), mp.deframer(link), mp.phase_tracker(link)
    detector, decoder, sink = mp.detector(link), mp.frame_decoder(link), mp.frame_sink()

    top = gr.top_block()
    top.msg_connect(source, "pdus", transmitter, "pdus")
    for antenna in range(link.total_tx_antennas):
        top.connect((transmitter, antenna), (channel, antenna))
    for antenna in range(link.rx_antennas):
        top.connect((channel, antenna), (sync, antenna))
    top.connect(sync, mp.cfo_estimator(link), deframer, estimator, tracker)
    top.connect((deframer, 0), (tracker, 1))
    top.connect((deframer, 1), (tracker, 2))
    top.connect((deframer, 1), (detector, 2))
    for port in (0, 1):
        top.connect((tracker, port), (detector, port), (decoder, port))
    top.msg_connect(decoder, "frames", sink, "frames")
    top.run()
    return sink.frames


if __name__ == "__main__":
    link = mp.Link.preset("2x2")
    for frame in run(link, least_squares(link)):
        mp.print_frame(frame)
