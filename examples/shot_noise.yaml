# Synaptic shot noise: a current of 20 pA at each event of a Poisson process.
name: shot noise
clamp: current
rate: 20 kHz
duration: 2 s
components:
  - type: poisson_train
    name: inputs
    start_time: 200 ms
    duration: 1.5 s
    event_rate: 100 Hz
    random_seed: 1
    components:
      - {type: psp, name: EPSC, amplitude: 20 pA, rise_tau: 0.5 ms, decay_tau: 3 ms}
