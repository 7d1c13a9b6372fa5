name: How far apart the users' carrier offsets may lie
preset: uplink
channel:
  snr_db: 20
  power_db: [0, -6]
sweep:
  channel.cfo: [[0.2, 0.3], [0.2, 0.35], [0.2, 0.4], [0.2, 0.45], [0.2, 0.5]]
frames: 1000
