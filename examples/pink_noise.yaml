# The same pink noise three times, to see how reliably the cell fires.
name: frozen pink noise
clamp: current
rate: 20 kHz
duration: 3 s
repeats: 3
components:
  - type: power_law_noise
    name: noise
    start_time: 500 ms
    duration: 2 s
    amplitude: 100 pA
    exponent: 1
    low_frequency: 1 Hz
    high_frequency: 300 Hz
    random_seed: 1
