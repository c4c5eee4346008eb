# What format-0.2.0.nwb was made from, with --extension examples/ndx-stp/ndx-stp.namespace.yaml.
# Sweep 2 was then moved to the linked layout, with a table of intervals. Two series were added and
# inferred: "columns" has a sweep in each column, and "command" has three sweeps one after another.
# The cached core schemas and the table of recordings, whose texts are not ours, were removed.
clamp: current
rate: 1 kHz
duration: 250 ms
components:
  - {type: square_pulse, name: "a/b: µ", description: Text., start_time: 10.4 ms, duration: 20 ms, amplitude: -50 pA}
  - {type: pulse_train, start_time: -1 ms, n_pulses: 9, pulse_duration: 2 ms, frequency: 33 Hz, amplitude: 100 pA, duration: 200 ms}
  - {type: ramp, start_time: 20 ms, duration: 100 ms, slope: 1 nA/s, initial_amplitude: 5 pA}
  - {type: white_noise, start_time: 30 ms, duration: 100 ms, amplitude: 10 pA, random_seed: 18446744073709551615, sample_rate: 300 Hz}
  - {type: chirp, start_time: 40 ms, duration: 100 ms, amplitude: 10 pA, initial_frequency: 5 Hz, dfdt: 900, initial_phase: 1}
  - {type: sine_wave, start_time: 50 ms, duration: 100 ms, amplitude: 10 pA, frequency: 40 Hz, initial_phase: 2}
  - {type: ou_noise, role: main, start_time: 60 ms, duration: 100 ms, amplitude: 10 pA, time_constant: 3 ms, random_seed: 7, sample_rate: 500 Hz}
  - {type: power_law_noise, role: any text, start_time: 70 ms, duration: 101 ms, amplitude: 10 pA, exponent: 1.5, low_frequency: 15 Hz, high_frequency: 200 Hz, random_seed: 8}
  - type: poisson_train
    start_time: 5 ms
    duration: 200 ms
    event_rate: 60 Hz
    dead_time: 2 ms
    random_seed: 9
    components: [{type: psp, amplitude: 20 pA, rise_tau: 1 ms, decay_tau: 4 ms}]
---
clamp: voltage
rate: 1 kHz
duration: 250 ms
components:
  - {type: offset, role: holding, start_time: 1 ms, amplitude: -70 mV}
  - {type: pulse_series, times: [0, 0.01, 0.1], durations: [0.01, 0.002, 0.02], amplitudes: [0.01, -0.02, 0.03]}
  - {type: biphasic_pulse, start_time: 20 ms, phase_duration: 5 ms, gap: 2 ms, amplitude: -8 mV, second_amplitude: 2 mV}
  - {type: square_wave, start_time: 30 ms, duration: 100 ms, amplitude: 3 mV, frequency: 45 Hz, duty_cycle: 0.3}
  - {type: triangle_wave, start_time: 40 ms, duration: 100 ms, amplitude: 4 mV, frequency: 35 Hz, rise_fraction: 0.2}
  - {type: exponential_chirp, start_time: 50 ms, duration: 100 ms, amplitude: 5 mV, initial_frequency: 5, final_frequency: 90}
  - {type: harmonic_pulse, start_time: 60 ms, duration: 50 ms, amplitude: 6 mV, weights: [1, 0.5], phases: [0, 1]}
  - {type: psp, start_time: 70 ms, amplitude: 7 mV, rise_tau: 1 ms, decay_tau: 5 ms}
  - {type: piecewise, start_time: 80 ms, times: [0, 0.0104, 0.02, 0.02, 0.05], values: [0, 0.01, 0.005, -0.01, 0]}
  - {type: piecewise, start_time: 90 ms, times: [0, 0.01], values: [0.001, 0.002], interpolation: hold, duration: 30 ms}
  - {type: sampled, start_time: 100 ms, sample_rate: 400 Hz, values: [0.001, -0.002, 0.004]}
---
clamp: voltage
rate: 1 kHz
duration: 100 ms
holding: -70 mV
components:
  - {type: square_pulse, role: test_pulse, start_time: 10 ms, duration: 20 ms, level: -75 mV}
---
unit: V/m
series: field
rate: 1 kHz
duration: 250 ms
components:
  - type: repeat
    count: 3
    interval: 70 ms
    components:
      - type: product
        components:
          - {type: ramp, duration: 80 ms, final_amplitude: 1}
          - type: absolute
            components:
              - type: sum
                gain: -2
                components: [{type: sine_wave, duration: 80 ms, frequency: 30 Hz, amplitude: 3 V/m}]
---
unit: watts
wavelength: 470 nm
site: CA1
series: light
rate: 1 kHz
duration: 250 ms
components:
  - {type: stp, n_induction_pulses: 3, n_recovery_pulses: 2, pulse_frequency: 50 Hz, recovery_delay: 50 ms, pulse_duration: 2 ms, amplitude: 1 mW}
---
name: screen
display: projector
components:
  - type: visual_group
    condition: swimming
    components:
      - {type: full_field, duration: 1, color: [1, 0.5, 0]}
      - {type: grating, duration: 1, layer: 1, period: 10 mm, x: {type: ramp, duration: 1, slope: 5 mm/s}}
  - {type: pause, start_time: 1, duration: 1}
  - {type: windmill, start_time: 2, duration: 1, n_arms: 8, wave_shape: sine}
  - {type: tiled_image, start_time: 3, duration: 1, image: pebbles.png}
  - {type: radial_sine, start_time: 4, duration: 1, period: 8 mm, velocity: 5 mm/s}
  - {type: random_dots, start_time: 5, duration: 1, density: 30000, radius: 1 mm, velocity: 3 mm/s, coherence: -0.5}
  - {type: other_visual, start_time: 6, duration: 1, source_class: looming, source_parameters: "{}"}
