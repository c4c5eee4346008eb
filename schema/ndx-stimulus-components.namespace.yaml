namespaces:
- name: ndx-stimulus-components
  full_name: Stimulus components
  doc: Describes a stimulus as components that sum to its waveform.
  version: 0.2.0
  author:
  - The nwbstim developers
  contact:
  - The nwbstim issue tracker
  schema:
  - namespace: core
  - source: ndx-stimulus-components.extensions.yaml
