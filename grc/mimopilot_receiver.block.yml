id: mimopilot_receiver
label: MIMO Receiver
flags: [python]

parameters:
-   id: link
    label: Link
    dtype: raw
    default: link
    hide: part
-   id: outputs
    label: Stream Outputs
    dtype: int
    default: 0
    options: [0, 1, 2]
    option_labels: [None, CSI, CSI and symbols]
    hide: part
-   id: threads
    label: Threads
    dtype: int
    default: 0
    hide: part

inputs:
-   label: rx
    domain: stream
    dtype: complex
    multiplicity: ${ link.rx_antennas }

outputs:
-   label: csi
    domain: stream
    dtype: complex
    hide: ${ outputs < 1 }
-   label: symbols
    domain: stream
    dtype: complex
    hide: ${ outputs < 2 }
-   id: pdus
    domain: message
    optional: true
-   id: frames
    domain: message
    optional: true

asserts:
- ${ hasattr(link, 'layout') }
- ${ 0 <= threads <= 64 }

templates:
    imports: from gnuradio import mimopilot
    make: mimopilot.receiver(${link}, threads=${threads})

documentation: |-
    Finds, measures and decodes frames: every receive stage in one block, with the same results.
    It follows rx_time tags: it starts afresh after lost samples, and stamps each frame with the
    radio's time.

    pdus: each payload that passed its CRC, with user, sequence and start in its metadata.

    frames: a dictionary for every frame, with start, snr_db, cfo, clock_ppm, evm, cir, csi and
    the payloads.

    csi: [rx, tx, FFT bin] for each frame.

    symbols: equalised [stream, symbol, data tone] for each frame.

    Threads share a backlog of frames; 0 follows the number of cores.

file_format: 1
