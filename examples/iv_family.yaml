# From a holding level of -70 mV, steps to -100, -90, … +40 mV.
name: I-V
clamp: voltage
rate: 20 kHz
duration: 700 ms
sweeps: 15
components:
  - {type: offset, name: holding, amplitude: -70 mV}
  - type: square_pulse
    name: step
    start_time: 100 ms
    duration: 500 ms
    amplitude: {first: -30 mV, step: 10 mV}
