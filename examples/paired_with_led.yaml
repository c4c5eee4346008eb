# Two cells and a light. The first cell fires, while the second is held at a new level in each sweep.
name: paired recording
rate: 20 kHz
duration: 600 ms
repeats: 2
channels:
  - name: pre
    clamp: current
    electrode: {name: pipette 1, cell_id: cell 1}
    components:
      - {type: pulse_train, name: spikes, role: main, start_time: 200 ms, n_pulses: 3,
         pulse_duration: 2 ms, frequency: 50 Hz, amplitude: 1.5 nA}
  - name: post
    clamp: voltage
    electrode: {name: pipette 2, cell_id: cell 2}
    holding: -70 mV
    components:
      - {type: square_pulse, name: test pulse, role: test_pulse, start_time: 20 ms, duration: 20 ms,
         level: -75 mV}
      - {type: square_pulse, name: step, role: main, start_time: 100 ms, duration: 400 ms,
         level: {first: -90 mV, last: -30 mV, step: 20 mV}}
  - name: LED
    unit: watts
    wavelength: 470 nm
    site: layer 5
    components:
      - {type: square_pulse, name: flash, start_time: 400 ms, duration: 5 ms, amplitude: 2 mW}
