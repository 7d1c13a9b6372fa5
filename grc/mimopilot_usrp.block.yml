id: mimopilot_usrp
label: MIMO USRP
flags: [python, throttle]

parameters:
-   id: link
    label: Link
    dtype: raw
    default: link
    hide: part
-   id: radio
    label: Radio
    dtype: raw
    default: radio
    hide: part
-   id: direction
    label: Direction
    dtype: enum
    default: both
    options: [both, tx, rx]
    option_labels: [Send and receive, Send, Receive]
-   id: users
    label: Users
    dtype: int_vector
    default: '[0]'
    hide: ${ 'all' if direction == 'rx' else 'part' if list(users) == [0] else 'none' }
-   id: channel
    label: Channel
    category: Simulated USRP
    dtype: raw
    default: '{}'
    hide: part
-   id: seed
    label: Seed
    category: Simulated USRP
    dtype: int
    default: 0
    hide: part

inputs:
-   id: pdus
    domain: message
    multiplicity: ${ len(users) }
    hide: ${ direction == 'rx' }

outputs:
-   label: rx
    domain: stream
    dtype: complex
    multiplicity: ${ link.rx_antennas }
    hide: ${ direction == 'tx' }

asserts:
- ${ hasattr(link, 'layout') }
- ${ hasattr(radio, 'device_for') }
- ${ len(users) > 0 and list(users) == sorted(set(users) & set(range(link.users))) }
- ${ seed >= 0 }

templates:
    imports: from gnuradio import mimopilot
    make: mimopilot.usrp(${link}, ${radio}, '${direction}', ${users}, ${channel}, ${seed})
    callbacks:
    - set_radio(${radio})

documentation: |-
    gr-uhd's sink and source, set up as the mimopilot commands set them up: one time reset, timed
    tuning, and a wait for every lock. Use one block for both directions of a device.

    It sends each PDU as a padded, timed frame, so it needs no MIMO Transmitter. Its outputs go to
    a MIMO Receiver.

    Radio: a MIMO Radio variable. Nothing is sent until that names a device and a frequency.

    Users: those of an uplink whose antennas are on this device, in rising order. Each has an input.

    Channel: for the simulated USRP, settings such as {'profile': 'awgn', 'snr_db': 30}.

file_format: 1
