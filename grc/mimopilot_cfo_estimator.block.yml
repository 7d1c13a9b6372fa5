id: mimopilot_cfo_estimator
label: CFO Estimator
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
-   label: samples
    domain: stream
    dtype: complex

asserts:
- ${ hasattr(link, 'layout') }

templates:
    imports: from gnuradio import mimopilot
    make: mimopilot.cfo_estimator(${link})

documentation: |-
    Refines a frame's carrier offset and removes it, together with any DC offset. The offset
    goes on in the frame_info tag.

    On a hopping link this is the null-subcarrier estimator, which needs no preamble. The link's
    training option `method` is refined (nulls, then pilots), printed (nulls alone) or adaptive.

file_format: 1
