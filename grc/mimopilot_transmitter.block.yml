id: mimopilot_transmitter
label: MIMO Transmitter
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
-   id: lead
    label: Zeros Before
    dtype: int
    default: 0
    hide: ${ 'none' if lead else 'part' }
-   id: gap
    label: Zeros After
    dtype: int
    default: 0

inputs:
-   id: pdus
    domain: message

outputs:
-   label: tx
    domain: stream
    dtype: complex
    multiplicity: ${ link.user_antennas[user] }

asserts:
- ${ hasattr(link, 'layout') }
- ${ 0 <= user < link.users }
- ${ lead >= 0 }
- ${ gap >= 0 }

templates:
    imports: from gnuradio import mimopilot
    make: mimopilot.transmitter(${link}, user=${user}, lead=${lead}, gap=${gap})

documentation: |-
    Makes a frame of each PDU, on an output for each of the user's antennas. It is Frame
    Encoder, Training Inserter and Framer in one block.

    A burst is Zeros Before, a frame, and Zeros After. Its first sample has a packet_len tag,
    and the frame's first sample a frame tag with the sequence number.

    A PDU longer than the link's payload_bytes, or a message that is not a PDU of bytes, is
    refused, counted and logged. On a sounding link any message makes a frame.

file_format: 1
