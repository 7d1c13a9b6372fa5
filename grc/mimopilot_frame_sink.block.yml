id: mimopilot_frame_sink
label: Frame Sink
flags: [python]

parameters:
-   id: on_frame
    label: On Each Frame
    dtype: raw
    default: mimopilot.print_frame
    hide: part

inputs:
-   id: frames
    domain: message

templates:
    imports: from gnuradio import mimopilot
    make: mimopilot.frame_sink(${on_frame})

documentation: |-
    Turns each frames message into a mimopilot.Frame and calls a function with it. The default
    prints a line, which on a sounding link has the channel's figures. With None the frames are
    kept in the block's list, frames.

file_format: 1
