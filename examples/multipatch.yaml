# A test pulse, 8 pulses at 50 Hz, a 250 ms pause, and 4 more pulses.
name: short-term plasticity
description: Probes the depression of a synapse and its recovery.
clamp: current
rate: 20 kHz
duration: 3 s
components:
  - type: square_pulse
    name: test pulse
    start_time: 100 ms
    duration: 30 ms
    amplitude: -50 pA
  - type: pulse_train
    name: induction train
    start_time: 2 s
    n_pulses: 8
    frequency: 50 Hz
    pulse_duration: 2 ms
    amplitude: 1.6 nA
  - type: pulse_train
    name: recovery train
    start_time: 2.41 s
    n_pulses: 4
    frequency: 50 Hz
    pulse_duration: 2 ms
    amplitude: 1.6 nA
session:
  description: An example stimulus. No cell was recorded.
  start_time: 2026-01-01T09:00:00Z
  experiment_description: Short-term plasticity between pairs of neurons.
  keywords: [patch clamp, short-term plasticity]
subject:
  subject_id: example
  species: Mus musculus
  sex: U
  age: P60D
  description: A placeholder for your animal.
device:
  name: amplifier
electrode:
  cell_id: example cell
