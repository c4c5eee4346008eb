name: light train
unit: watts
wavelength: 470 nm
site: CA1
series: blue_light
rate: 10 kHz
duration: 1 s
components:
  - type: pulse_train
    name: flashes
    start_time: 100 ms
    n_pulses: 10
    frequency: 20 Hz
    pulse_duration: 5 ms
    amplitude: 2 mW
