groups:
- neurodata_type_def: STPStimulusComponent
  neurodata_type_inc: SumStimulusComponent
  doc: A train that depresses or facilitates a synapse, a delay, and a train that probes its recovery.
  attributes:
  - name: n_induction_pulses
    dtype: uint64
    doc: "Pulses in the first train. Unit: none."
  - name: n_recovery_pulses
    dtype: uint64
    doc: "Pulses in the second train. Unit: none."
  - name: pulse_frequency
    dtype: float64
    doc: "Frequency of both trains. Unit: hertz."
  - name: recovery_delay
    dtype: float64
    doc: "Time between the trains, after the last period of the first. Range: 0 or more. Unit: seconds."
  - name: pulse_duration
    dtype: float64
    doc: "Length of each pulse. Unit: seconds."
  - name: amplitude
    dtype: float64
    doc: "Level of each pulse. Unit: series unit."
  - name: recipe
    dtype: text
    doc: "The components that the attributes stand for. Unit: none."
    value: |
      - type: pulse_train
        name: induction train
        n_pulses: n_induction_pulses
        frequency: pulse_frequency
        pulse_duration: pulse_duration
        amplitude: amplitude
      - type: pulse_train
        name: recovery train
        when: n_recovery_pulses > 0
        start_time: n_induction_pulses / pulse_frequency + recovery_delay
        n_pulses: n_recovery_pulses
        frequency: pulse_frequency
        pulse_duration: pulse_duration
        amplitude: amplitude
