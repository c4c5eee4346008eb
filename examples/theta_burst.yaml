# Three episodes, 10 s apart, of ten bursts at 5 Hz, each of four pulses at 100 Hz.
name: theta burst
clamp: current
rate: 20 kHz
duration: 23 s
components:
  - type: repeat
    name: episodes
    start_time: 500 ms
    count: 3
    interval: 10 s
    components:
      - type: repeat
        name: bursts
        count: 10
        frequency: 5 Hz
        components:
          - type: pulse_train
            name: burst
            n_pulses: 4
            frequency: 100 Hz
            pulse_duration: 2 ms
            amplitude: 1 nA
