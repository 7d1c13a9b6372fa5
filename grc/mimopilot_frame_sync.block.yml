id: mimopilot_frame_sync
label: Frame Sync
flags: [python]

parameters:
-   id: link
    label: Link
    dtype: raw
    default: link
    hide: part

inputs:
-   label: rx
    domain: stream
    dtype: complex
    multiplicity: ${ link.rx_antennas }

outputs:
-   label: samples
    domain: stream
    dtype: complex

asserts:
- ${ hasattr(link, 'layout') }

templates:
    imports: from gnuradio import mimopilot
    make: mimopilot.frame_sync(${link})

documentation: |-
    Finds frames on all antennas together and cuts them out. It follows rx_time tags: it starts
    afresh after lost samples, and stamps each frame with the radio's time.

    samples: [rx, sample] for each frame, with a frame_info tag on the first.

    On a hopping link with preamble set to False, it finds symbol timing and hop position from the
    prefixes and pilots, so it can join a stream at any time.

file_format: 1
