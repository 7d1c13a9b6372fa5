id: mimopilot_framer
label: CP/ZP Framer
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
-   label: spectra
    domain: stream
    dtype: complex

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
    make: mimopilot.framer(${link}, user=${user}, lead=${lead}, gap=${gap})

documentation: |-
    Turns a frame's spectra into samples, with the sync preamble and the link's guards.

    A burst is Zeros Before, a frame, and Zeros After. Its first sample has a packet_len tag,
    and the frame's first sample a frame tag with the sequence number.

file_format: 1
