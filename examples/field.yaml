# A uniform electric field: it turns in the x-y plane at 40 Hz, and gives a pulse along z.
# Each document is one series. They share a starting_time, so they run together.
name: rotating field
description: The x component of the electric field at the cell.
series: Ex
unit: V/m
rate: 20 kHz
duration: 100 ms
starting_time: 0 s
components:
  - type: sine_wave
    name: rotation
    start_time: 10 ms
    duration: 75 ms
    amplitude: 10 V/m
    frequency: 40 Hz
session:
  description: An example stimulus, for a simulation.
  start_time: 2026-01-01T09:00:00Z
  experiment_description: Polarisation of dendrites by an extracellular field.
  keywords: [electric field, simulation]
subject:
  subject_id: example
  species: Mus musculus
  sex: U
  age: P60D
  description: A placeholder for your animal.
---
name: rotating field
description: The y component of the electric field at the cell.
series: Ey
unit: V/m
rate: 20 kHz
duration: 100 ms
starting_time: 0 s
components:
  - type: sine_wave
    name: rotation
    start_time: 10 ms
    duration: 75 ms
    amplitude: 10 V/m
    frequency: 40 Hz
    initial_phase: -90 deg
---
name: rotating field
description: The z component of the electric field at the cell.
series: Ez
unit: V/m
rate: 20 kHz
duration: 100 ms
starting_time: 0 s
components:
  - type: biphasic_pulse
    name: pulse
    start_time: 30 ms
    phase_duration: 15 ms
    gap: 10 ms
    amplitude: 5 mV/mm
