namespaces:
- name: ndx-stimulus-components-visual
  full_name: Visual stimulus components
  doc: Describes what a screen showed, as timed stimuli whose parameters waveforms can drive.
  version: 0.2.0
  author:
  - The nwbstim developers
  contact:
  - The nwbstim issue tracker
  schema:
  - namespace: core
  - namespace: ndx-stimulus-components
  - source: ndx-stimulus-components-visual.extensions.yaml
