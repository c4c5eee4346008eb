namespaces:
- name: ndx-stp
  doc: A stimulus that probes short-term plasticity. It shows how a lab defines its own type.
  version: 0.1.0
  author:
  - The nwbstim developers
  contact:
  - The nwbstim issue tracker
  schema:
  - namespace: core
  - namespace: ndx-stimulus-components
  - source: ndx-stp.extensions.yaml
