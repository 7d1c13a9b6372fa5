id: variable_mimopilot_link
label: MIMO Link
flags: [show_id, python]

parameters:
-   id: setup_file
    label: Setup File
    dtype: file_open
    default: ''
    hide: ${ 'none' if setup_file else 'part' }
-   id: preset
    label: Preset
    dtype: string
    default: 2x2
    options: [1x1, 2x2, 4x4, uplink, hopping, golay-cp, golay-zp, wifi-ltf]
    hide: ${ 'all' if setup_file else 'none' }
-   id: tx_antennas
    label: TX Antennas
    dtype: raw
    default: None
    hide: ${ 'part' if tx_antennas is None else 'none' }
-   id: rx_antennas
    label: RX Antennas
    dtype: raw
    default: None
    hide: ${ 'part' if rx_antennas is None else 'none' }
-   id: space_time
    label: Space-Time Code
    dtype: string
    default: ''
    options: ['', multiplex, alamouti]
    hide: ${ 'none' if space_time else 'part' }
-   id: modulation
    label: Modulation
    dtype: string
    default: ''
    options: ['', bpsk, qpsk, 16qam, 64qam, 256qam]
    hide: ${ 'none' if modulation else 'part' }
-   id: code_rate
    label: Code Rate
    dtype: string
    default: ''
    options: ['', 1/2, 2/3, 3/4, none]
    hide: ${ 'none' if code_rate else 'part' }
-   id: payload_bytes
    label: Payload Bytes
    dtype: raw
    default: None
    hide: ${ 'part' if payload_bytes is None else 'none' }
-   id: sample_rate
    label: Sample Rate
    dtype: raw
    default: None
    hide: ${ 'part' if sample_rate is None else 'none' }
-   id: fft_len
    label: FFT Length
    category: Frame
    dtype: raw
    default: None
    hide: ${ 'part' if fft_len is None else 'none' }
-   id: cp_len
    label: Guard Length
    category: Frame
    dtype: raw
    default: None
    hide: ${ 'part' if cp_len is None else 'none' }
-   id: guard
    label: Guard
    category: Frame
    dtype: string
    default: ''
    options: ['', cp, zp]
    hide: ${ 'none' if guard else 'part' }
-   id: tones
    label: Used Tones
    category: Frame
    dtype: raw
    default: None
    hide: ${ 'part' if tones is None else 'none' }
-   id: pilots
    label: Pilot Tones
    category: Frame
    dtype: raw
    default: None
    hide: ${ 'part' if pilots is None else 'none' }
-   id: preamble
    label: Sync Preamble
    category: Frame
    dtype: raw
    default: None
    options: [None, 'True', 'False']
    hide: ${ 'part' if preamble is None else 'none' }
-   id: training
    label: Training
    category: Training
    dtype: string
    default: ''
    options: ['', lambda_shift, alamouti, golay_set, impulse, fdm, cdm, par_fd, par_td,
        par_optimised, minn_pn, hopping, chu, frank, zcz, newman, random, custom]
    hide: ${ 'none' if training else 'part' }
-   id: training_options
    label: Training Options
    category: Training
    dtype: raw
    default: '{}'
    hide: ${ 'none' if training_options else 'part' }
-   id: taps
    label: Taps
    category: Training
    dtype: raw
    default: None
    hide: ${ 'part' if taps is None else 'none' }
-   id: oversampling
    label: Oversampling
    category: Training
    dtype: raw
    default: None
    hide: ${ 'part' if oversampling is None else 'none' }
-   id: rolloff
    label: Roll-off
    category: Training
    dtype: raw
    default: None
    hide: ${ 'part' if rolloff is None else 'none' }
-   id: effort
    label: Effort
    category: Receiver
    dtype: string
    default: ''
    options: ['', normal, best]
    hide: ${ 'none' if effort else 'part' }
-   id: estimator
    label: Estimator
    category: Receiver
    dtype: string
    default: ''
    options: ['', ls, lmmse]
    hide: ${ 'none' if estimator else 'part' }
-   id: correlator
    label: Correlator
    category: Receiver
    dtype: string
    default: ''
    options: ['', auto, general, direct, one_fft, alamouti, golay_fft, golay_recursion, golay_egc_fgc, golay_fgc]
    hide: ${ 'none' if correlator else 'part' }
-   id: detector
    label: Detector
    category: Receiver
    dtype: string
    default: ''
    options: ['', zf, lmmse, ml]
    hide: ${ 'none' if detector else 'part' }
-   id: max_cfo
    label: Largest CFO (spacings)
    category: Receiver
    dtype: raw
    default: None
    hide: ${ 'part' if max_cfo is None else 'none' }

value: >-
    ${ mimopilot.link_variable(preset, setup_file, training, training_options,
    tx_antennas=tx_antennas, rx_antennas=rx_antennas, space_time=space_time, modulation=modulation,
    code_rate=code_rate, payload_bytes=payload_bytes, sample_rate=sample_rate, fft_len=fft_len,
    cp_len=cp_len, guard=guard, tones=tones, pilots=pilots, preamble=preamble, taps=taps,
    oversampling=oversampling, rolloff=rolloff, effort=effort, estimator=estimator,
    correlator=correlator, detector=detector, max_cfo=max_cfo) }

asserts:
- ${ isinstance(training_options, dict) }

templates:
    imports: from gnuradio import mimopilot
    var_make: >-
        self.${id} = ${id} = mimopilot.link_variable(${preset}, ${setup_file}, ${training},
        ${training_options}, tx_antennas=${tx_antennas}, rx_antennas=${rx_antennas},
        space_time=${space_time}, modulation=${modulation}, code_rate=${code_rate},
        payload_bytes=${payload_bytes}, sample_rate=${sample_rate}, fft_len=${fft_len},
        cp_len=${cp_len}, guard=${guard}, tones=${tones}, pilots=${pilots}, preamble=${preamble},
        taps=${taps}, oversampling=${oversampling}, rolloff=${rolloff}, effort=${effort},
        estimator=${estimator}, correlator=${correlator}, detector=${detector}, max_cfo=${max_cfo})

documentation: |-
    The description of a link, for the Link parameter of every other block. Name it "link", and
    they find it by default. It cannot change while the flowgraph runs.

    It starts from the setup file if there is one, and otherwise from the preset. A field that is
    None or empty stays as it is there.

    TX Antennas: a number, or a list with the number for each user.

    Training Options: a dictionary of the kind's options, such as {'base': 'golay'}.

    Payload Bytes: the most that a frame carries for one user. 0 makes a sounding link.

    Effort: best decodes weaker frames, for more CPU time. Only the receiver depends on the fields
    under Receiver.

    "mimopilot presets" lists the presets, and the training kinds with their options.

file_format: 1
