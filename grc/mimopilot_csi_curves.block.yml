id: mimopilot_csi_curves
label: CSI Curves
flags: [python]

parameters:
-   id: link
    label: Link
    dtype: raw
    default: link
    hide: part

inputs:
-   label: csi
    domain: stream
    dtype: complex

outputs:
-   label: dB
    domain: stream
    dtype: float
    multiplicity: ${ min(link.rx_antennas * link.total_tx_antennas, 10) }
    vlen: ${ link.fft_len }

asserts:
- ${ hasattr(link, 'layout') }

templates:
    imports: from gnuradio import mimopilot
    make: mimopilot.csi_curves(${link})

documentation: |-
    Turns a csi stream into curves for a QT GUI Vector Sink: gain in dB, from the lowest
    frequency to the highest. There is an output for each pair of antennas, in the order [rx,
    tx], up to ten.

file_format: 1
