# mimopilot campaign examples/training-designs.yaml --out mimopilot-campaign
name: Two training designs and two estimators on a 2x2 link
notes: Every curve meets the same fading.
preset: 2x2
channel:
  profile: exponential
  cfo: 0.2
campaign:
  max_errors: 100
sweep:
  link.training.kind: [lambda_shift, random]
  link.estimator: [ls, lmmse]
  channel.snr_db: [6, 9, 12, 15]
frames: 300
seed: 1
