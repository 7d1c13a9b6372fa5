id: mimopilot_phase_tracker
label: Phase Tracker
flags: [python]

parameters:
-   id: link
    label: Link
    dtype: raw
    default: link
    hide: part

inputs:
-   label: cir
    domain: stream
    dtype: complex
-   label: training
    domain: stream
    dtype: complex
-   label: grid
    domain: stream
    dtype: complex

outputs:
-   label: metrics
    domain: stream
    dtype: float
-   label: csi
    domain: stream
    dtype: complex

asserts:
- ${ hasattr(link, 'layout') }

templates:
    imports: from gnuradio import mimopilot
    make: mimopilot.phase_tracker(${link})

documentation: |-
    Follows each user's common phase and clock offset through a frame, and measures the noise.

    metrics: those measurements, for the Detector.

    csi: [rx, tx, FFT bin] for each frame, zero on unused bins.

    On a hopping link the training option `tracker` is smoothed, printed (each symbol by its own
    pilots) or none.

file_format: 1
