id: mimopilot_detector
label: MIMO Detector
flags: [python]

parameters:
-   id: link
    label: Link
    dtype: raw
    default: link
    hide: part

inputs:
-   label: metrics
    domain: stream
    dtype: float
-   label: csi
    domain: stream
    dtype: complex
-   label: grid
    domain: stream
    dtype: complex

outputs:
-   label: metrics
    domain: stream
    dtype: float
-   label: llrs
    domain: stream
    dtype: byte
-   label: symbols
    domain: stream
    dtype: complex
    optional: true

asserts:
- ${ hasattr(link, 'layout') }

templates:
    imports: from gnuradio import mimopilot
    make: mimopilot.detector(${link})

documentation: |-
    Separates the streams by the link's detector, and gives soft bits.

    metrics: the input's, with the EVM added.

    llrs: signed bytes [stream, symbol, bit, bin]; positive favours a zero.

    symbols: equalised [stream, symbol, data tone] for each frame.

file_format: 1
