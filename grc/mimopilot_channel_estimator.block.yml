id: mimopilot_channel_estimator
label: Channel Estimator
flags: [python]

parameters:
-   id: link
    label: Link
    dtype: raw
    default: link
    hide: part

inputs:
-   label: training
    domain: stream
    dtype: complex

outputs:
-   label: cir
    domain: stream
    dtype: complex

asserts:
- ${ hasattr(link, 'layout') }

templates:
    imports: from gnuradio import mimopilot
    make: mimopilot.channel_estimator(${link})

documentation: |-
    Estimates the channel from the training, by the link's estimator. Any block that makes cir
    from training can take its place, and need not pass tags on.

    cir: impulse responses [rx, tx, tap] for each frame.

    On a hopping link it fits the pilots of many data symbols, by LS or LMMSE.

file_format: 1
