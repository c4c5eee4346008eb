# A 1 kHz sine that grows to 200 pA. The sine carries the unit, and the envelope is a pure number.
name: ramped sine
clamp: current
rate: 50 kHz
duration: 300 ms
components:
  - type: product
    name: ramped sine
    start_time: 50 ms
    components:
      - {type: sine_wave, name: carrier, duration: 200 ms, frequency: 1 kHz, amplitude: 200 pA}
      - {type: ramp, name: envelope, duration: 200 ms, final_amplitude: 1}
