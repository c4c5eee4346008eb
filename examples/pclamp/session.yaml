# What an ABF file does not say. `nwbstim import abf --metadata` takes it.
session:
  description: Steps into a simulated membrane
  start_time: 2026-03-01T13:45:00+01:00
  keywords: [patch clamp]
subject:
  subject_id: simulated
  species: Mus musculus
  sex: U
  age: P30D
device:
  name: amplifier
electrode:
  cell_id: cell 1
  resistance: 5 MOhm
