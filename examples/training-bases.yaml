# mimopilot campaign examples/training-bases.yaml --out mimopilot-campaign
name: Three base sequences for the 2x2 training
notes: Every design meets the same fading and the same noise.
preset: 2x2
link:
  training: {kind: lambda_shift}
channel:
  profile: exponential
  cfo: 0.2
  linewidth_hz: 20
campaign:
  max_errors: 100
sweep:
  link.training.base: [chirp, golay, flat]
  channel.snr_db: [4, 7, 10, 13, 16]
frames: 500
seed: 1
