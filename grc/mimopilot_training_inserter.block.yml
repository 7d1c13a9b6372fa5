id: mimopilot_training_inserter
label: Training Inserter
flags: [python]

parameters:
-   id: link
    label: Link
    dtype: raw
    default: link
    hide: part
-   id: user
    label: User
    dtype: int
    default: 0
    hide: ${ 'none' if user else 'part' }

inputs:
-   label: symbols
    domain: stream
    dtype: complex

outputs:
-   label: spectra
    domain: stream
    dtype: complex

asserts:
- ${ hasattr(link, 'layout') }
- ${ 0 <= user < link.users }

templates:
    imports: from gnuradio import mimopilot
    make: mimopilot.training_inserter(${link}, user=${user})

documentation: |-
    Puts the link's training before a frame's data symbols, and pilots among them.

    spectra: the training [antenna, block, bin], then the data [antenna, symbol, bin], scaled as
    sent.

    On a hopping link it puts pilots and nulls on other tones in each data symbol.

file_format: 1
