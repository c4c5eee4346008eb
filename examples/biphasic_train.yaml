# The second phase is a quarter as high, so by default it lasts four times as long.
name: charge-balanced train
clamp: current
rate: 50 kHz
duration: 500 ms
components:
  - type: repeat
    name: train
    start_time: 50 ms
    count: 20
    frequency: 50 Hz
    components:
      - type: biphasic_pulse
        name: pulse
        amplitude: -2 nA
        phase_duration: 200 µs
        gap: 100 µs
        second_amplitude: 500 pA
