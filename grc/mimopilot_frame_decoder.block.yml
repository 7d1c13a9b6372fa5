id: mimopilot_frame_decoder
label: Frame Decoder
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
-   label: llrs
    domain: stream
    dtype: byte

outputs:
-   id: pdus
    domain: message
    optional: true
-   id: frames
    domain: message
    optional: true

asserts:
- ${ hasattr(link, 'layout') }

templates:
    imports: from gnuradio import mimopilot
    make: mimopilot.frame_decoder(${link})

documentation: |-
    Decodes each user's soft bits, checks the CRC, and reports the frame.

    pdus: each payload that passed its CRC, with user, sequence and start in its metadata.

    frames: a dictionary for every frame, with start, snr_db, cfo, clock_ppm, evm, cir, csi and
    the payloads.

file_format: 1
