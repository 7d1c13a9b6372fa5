id: mimopilot_pdu_source
label: Test PDU Source
flags: [python, throttle]

parameters:
-   id: link
    label: Link
    dtype: raw
    default: link
    hide: part
-   id: count
    label: Count
    dtype: int
    default: 0
-   id: rate
    label: PDUs per Second
    dtype: real
    default: 0
-   id: user
    label: User
    dtype: int
    default: 0
    hide: ${ 'none' if user else 'part' }
-   id: seed
    label: Seed
    dtype: int
    default: 0
    hide: part

outputs:
-   id: pdus
    domain: message

asserts:
- ${ hasattr(link, 'layout') }
- ${ 0 <= user < link.users }
- ${ count >= 0 }
- ${ rate >= 0 }
- ${ seed >= 0 }

templates:
    imports: from gnuradio import mimopilot
    make: >-
        mimopilot.pdu_source(${link}, ${count} or None, user=${user}, seed=${seed}, rate=${rate}
        or None)

documentation: |-
    Sends full payloads that follow from the seed, the user and the sequence number, so that a
    receiver can check them with mimopilot.seeded_payload. It pauses while the block that it
    feeds is behind.

    Count: PDUs to send before the flowgraph ends; 0 for no end.

    PDUs per Second: 0 for as many as are taken.

file_format: 1
