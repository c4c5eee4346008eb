# A fluctuating current, as a cell gets it in a working network. Each sweep has a noise of its own.
name: fluctuating current
clamp: current
rate: 20 kHz
duration: 3 s
sweeps: 4
components:
  - {type: square_pulse, name: mean, start_time: 500 ms, duration: 2 s, amplitude: 150 pA}
  - type: ou_noise
    name: noise
    start_time: 500 ms
    duration: 2 s
    amplitude: 80 pA
    time_constant: 3 ms
    random_seed: {first: 1, step: 1}
