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
-   id: fft_len
    label: FFT Length
    dtype: raw
    default: None
    hide: ${ 'part' if fft_len is None else 'none' }
-   id: cp_len
    label: Guard Length
    dtype: raw
    default: None
    hide: ${ 'part' if cp_len is None else 'none' }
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
-   id: estimator
    label: Estimator
    dtype: string
    default: ''
    options: ['', ls, lmmse]
    hide: ${ 'none' if estimator else 'part' }
-   id: detector
    label: Detector
    dtype: string
    default: ''
    options: ['', zf, lmmse]
    hide: ${ 'none' if detector else 'part' }
-   id: training
    label: Training
    dtype: string
    default: ''
    options: ['', lambda_shift, alamouti, golay_set, impulse, fdm, cdm, par_fd, par_td,
        par_optimised, hopping, chu, frank, zcz, newman, random, custom]
    hide: ${ 'none' if training else 'part' }
-   id: training_options
    label: Training Options
    dtype: raw
    default: '{}'
    hide: ${ 'none' if training_options else 'part' }
-   id: more
    label: Other Fields
    dtype: raw
    default: '{}'
    hide: ${ 'none' if more else 'part' }

value: >-
    ${ mimopilot.link_variable(preset, setup_file, training, training_options,
    tx_antennas=tx_antennas, rx_antennas=rx_antennas, fft_len=fft_len, cp_len=cp_len,
    payload_bytes=payload_bytes, sample_rate=sample_rate, modulation=modulation,
    code_rate=code_rate, estimator=estimator, detector=detector, **more) }

asserts:
- ${ isinstance(training_options, dict) }
- ${ isinstance(more, dict) }

templates:
    imports: from gnuradio import mimopilot
    var_make: >-
        self.${id} = ${id} = mimopilot.link_variable(${preset}, ${setup_file}, ${training},
        ${training_options}, tx_antennas=${tx_antennas}, rx_antennas=${rx_antennas},
        fft_len=${fft_len}, cp_len=${cp_len}, payload_bytes=${payload_bytes},
        sample_rate=${sample_rate}, modulation=${modulation}, code_rate=${code_rate},
        estimator=${estimator}, detector=${detector}, **${more})

documentation: |-
    The description of a link, for the Link parameter of every other block. Name it "link", and
    they find it by default. It cannot change while the flowgraph runs.

    It starts from the setup file if there is one, and otherwise from the preset. A field that is
    None or empty stays as it is there.

    TX Antennas: a number, or a list with the number for each user.

    Training Options: a dictionary of the kind's options, such as {'base': 'golay'}.

    Other Fields: a dictionary of any other fields, such as {'guard': 'zp', 'taps': 8}.

file_format: 1
