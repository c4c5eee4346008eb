# The multipatch protocol with a lab's own type. It needs --extension ndx-stp.namespace.yaml.
name: short-term plasticity
clamp: current
rate: 20 kHz
duration: 3 s
components:
  - type: square_pulse
    name: test pulse
    start_time: 100 ms
    duration: 30 ms
    amplitude: -50 pA
  - type: stp
    name: probe
    start_time: 2 s
    n_induction_pulses: 8
    n_recovery_pulses: 4
    pulse_frequency: 50 Hz
    recovery_delay: 250 ms
    pulse_duration: 2 ms
    amplitude: 1.6 nA
