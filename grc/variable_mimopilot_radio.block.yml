id: variable_mimopilot_radio
label: MIMO Radio
flags: [show_id, python]

parameters:
-   id: setup_file
    label: Setup File
    dtype: file_open
    default: ''
    hide: ${ 'none' if setup_file else 'part' }
-   id: device
    label: Device
    dtype: string
    default: ''
-   id: frequency
    label: Frequency (Hz)
    dtype: raw
    default: None
-   id: tx_gain
    label: TX Gain (dB)
    dtype: raw
    default: None
    hide: ${ 'part' if tx_gain is None else 'none' }
-   id: rx_gain
    label: RX Gain (dB)
    dtype: raw
    default: None
    hide: ${ 'part' if rx_gain is None else 'none' }
-   id: tx_antenna
    label: TX Antenna
    dtype: string
    default: ''
    options: ['', TX/RX]
    hide: ${ 'none' if tx_antenna else 'part' }
-   id: rx_antenna
    label: RX Antenna
    dtype: string
    default: ''
    options: ['', RX2, TX/RX]
    hide: ${ 'none' if rx_antenna else 'part' }
-   id: lo_offset
    label: LO Offset (Hz)
    dtype: raw
    default: None
    hide: ${ 'part' if lo_offset is None else 'none' }
-   id: clock_source
    label: Clock Source
    dtype: string
    default: ''
    options: ['', internal, external, gpsdo]
    hide: ${ 'none' if clock_source else 'part' }
-   id: time_source
    label: Time Source
    dtype: string
    default: ''
    options: ['', internal, external, gpsdo]
    hide: ${ 'none' if time_source else 'part' }
-   id: more
    label: Other Fields
    dtype: raw
    default: '{}'
    hide: ${ 'none' if more else 'part' }

value: >-
    ${ mimopilot.radio_variable(setup_file, device=device, frequency=frequency, tx_gain=tx_gain,
    rx_gain=rx_gain, tx_antenna=tx_antenna, rx_antenna=rx_antenna, lo_offset=lo_offset,
    clock_source=clock_source, time_source=time_source, **more) }

asserts:
- ${ isinstance(more, dict) }

templates:
    imports: from gnuradio import mimopilot
    var_make: >-
        self.${id} = ${id} = mimopilot.radio_variable(${setup_file}, device=${device},
        frequency=${frequency}, tx_gain=${tx_gain}, rx_gain=${rx_gain}, tx_antenna=${tx_antenna},
        rx_antenna=${rx_antenna}, lo_offset=${lo_offset}, clock_source=${clock_source},
        time_source=${time_source}, **${more})
    # GRC puts "self." before each variable's name here, so the keys are quoted.
    callbacks:
    - >-
        self.set_${id}(mimopilot.radio_variable(${setup_file}, **{'device': ${device},
        'frequency': ${frequency}, 'tx_gain': ${tx_gain}, 'rx_gain': ${rx_gain},
        'tx_antenna': ${tx_antenna}, 'rx_antenna': ${rx_antenna}, 'lo_offset': ${lo_offset},
        'clock_source': ${clock_source}, 'time_source': ${time_source}}, **${more}))

documentation: |-
    Which USRPs to use and how to set them, for the MIMO USRP block. Name it "radio", and that
    block finds it by default. The sample rate is the link's.

    It starts from the "radio" section of the setup file if there is one. A field that is None or
    empty stays as it is there. Gains, frequency and LO offset can change while the flowgraph runs.

    Device: UHD's arguments, such as type=b200. The simulated USRP is type=mimopilot_sim,paced=1.

    Gains: one value, or a list with one for each channel; by default the middle of the range.

    Other Fields: a dictionary of any other fields, such as {'rx_subdev': 'A:0 B:0'}.

file_format: 1
