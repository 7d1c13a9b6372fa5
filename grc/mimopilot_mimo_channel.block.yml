id: mimopilot_mimo_channel
label: MIMO Channel
flags: [python]

parameters:
- {id: link, label: Link, dtype: raw, default: link, hide: part}
- {id: snr_db, label: SNR (dB), dtype: raw, default: '20'}
- {id: profile, label: Profile, dtype: raw, default: "'exponential'"}
- {id: cfo, label: CFO (spacings), dtype: raw, default: '0'}
- {id: linewidth_hz, label: Linewidth (Hz), dtype: raw, default: '0'}
- {id: doppler_hz, label: Doppler (Hz), dtype: raw, default: '0', hide: "${ 'none' if doppler_hz else 'part' }"}
- {id: delay, label: Delay (samples), dtype: raw, default: '0', hide: "${ 'none' if delay else 'part' }"}
- {id: clock_ppm, label: Clock offset (ppm), dtype: raw, default: '0', hide: "${ 'none' if clock_ppm else 'part' }"}
- {id: power_db, label: Power (dB), dtype: raw, default: '0', hide: "${ 'none' if power_db else 'part' }"}
- {id: more, label: More settings, dtype: raw, default: '{}', hide: "${ 'none' if more else 'part' }"}
- {id: seed, label: Seed, dtype: int, default: '0', hide: part}

inputs:
- {label: tx, domain: stream, dtype: complex, multiplicity: '${ link.total_tx_antennas }'}

outputs:
- {label: rx, domain: stream, dtype: complex, multiplicity: '${ link.rx_antennas }'}
- {id: truth, domain: message, optional: true}

asserts:
- ${ hasattr(link, 'layout') }
- ${ seed >= 0 }
- ${ isinstance(more, dict) }
- ${ all(len(value) in (1, link.users) for value in (cfo, linewidth_hz, doppler_hz, delay, clock_ppm, power_db) if isinstance(value, (list, tuple))) }

templates:
  imports: from gnuradio import mimopilot
  make: |-
    mimopilot.mimo_channel(
        ${link},
        mimopilot.Channel(
            snr_db=${snr_db},
            profile=${profile},
            cfo=${cfo},
            linewidth_hz=${linewidth_hz},
            doppler_hz=${doppler_hz},
            delay=${delay},
            clock_ppm=${clock_ppm},
            power_db=${power_db},
            **${more}),
        ${seed})
  callbacks:
  - set_snr_db(${snr_db})
  - set_cfo(${cfo})
  - set_linewidth_hz(${linewidth_hz})

documentation: |-
  A seeded MIMO fading channel with the faults of both radios. It has an input for each transmit antenna, in user order, and an output for each receive antenna.

  It needs samples on every input: connect a Null Source in place of a user who sends nothing.

  New taps come at each "frame" tag, or every frame length in a stream without tags. The port "truth" tells what each frame met; mimopilot.flow.read_truth(link, message) reads it.

  SNR: a frame's mean received power over the noise power, or None for no noise.
  Profile: 'awgn', 'exponential', 'hiperlan2-b', a list of tap powers in dB, or the path of a file of them or of measured channels.
  CFO: in subcarrier spacings.
  Linewidth: two-sided 3 dB width of the phase noise of both ends together.
  Doppler: 0 draws new taps for each frame.
  Delay: may be fractional.
  Clock offset: positive when the transmitter's clock is the faster.
  More settings: other keys of mimopilot.Channel, such as {'clipping_db': 6, 'dc_db': -20, 'rx_iq_gain_db': 0.5, 'interferer_db': -10}.

  CFO, linewidth, Doppler, delay, clock offset and power take one value, or a list with one for each user. SNR, CFO and linewidth can change while the flowgraph runs.

file_format: 1
