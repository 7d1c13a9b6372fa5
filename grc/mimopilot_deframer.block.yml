id: mimopilot_deframer
label: Deframer
flags: [python]

parameters:
-   id: link
    label: Link
    dtype: raw
    default: link
    hide: part

inputs:
-   label: samples
    domain: stream
    dtype: complex

outputs:
-   label: training
    domain: stream
    dtype: complex
-   label: grid
    domain: stream
    dtype: complex

asserts:
- ${ hasattr(link, 'layout') }

templates:
    imports: from gnuradio import mimopilot
    make: mimopilot.deframer(${link})

documentation: |-
    Removes a frame's guards and transforms its blocks.

    training: [rx, block, bin] for each frame.

    grid: the data symbols, [rx, symbol, bin].

    On a hopping link, training holds each antenna's pilots [symbol, pilot], and then its nulls.

file_format: 1
