# Current through a metal electrode, cathodic phase first.
name: extracellular train
unit: amperes
series: electrode_current
rate: 100 kHz
duration: 500 ms
components:
  - type: repeat
    name: train
    start_time: 50 ms
    count: 50
    frequency: 130 Hz
    components:
      - {type: biphasic_pulse, name: pulse, amplitude: -100 µA, phase_duration: 60 µs, gap: 20 µs}
