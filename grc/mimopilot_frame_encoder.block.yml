id: mimopilot_frame_encoder
label: Frame Encoder
flags: [python]

parameters:
-   id: link
    label: Link
    dtype: raw
    default: link
    hide: part
-   id: user
    label: User
    dtype: int
    default: 0
    hide: ${ 'none' if user else 'part' }

inputs:
-   id: pdus
    domain: message

outputs:
-   label: symbols
    domain: stream
    dtype: complex

asserts:
- ${ hasattr(link, 'layout') }
- ${ 0 <= user < link.users }

templates:
    imports: from gnuradio import mimopilot
    make: mimopilot.frame_encoder(${link}, user=${user})

documentation: |-
    Adds length, sequence number and CRC-32 to a PDU, then scrambles, codes, interleaves and
    maps it.

    symbols: [antenna, symbol, data tone] at unit power for each frame.

    A PDU longer than the link's payload_bytes, or a message that is not a PDU of bytes, is
    refused, counted and logged. On a sounding link any message makes a frame.

file_format: 1
