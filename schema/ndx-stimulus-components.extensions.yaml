# The one definition of every type. The doc of each field ends with its unit, which nwbstim reads:
# "series unit" stands for the unit of the series that holds the component.
groups:
- neurodata_type_def: StimulusComponent
  neurodata_type_inc: NWBContainer
  doc: >-
    One part of a stimulus. It is zero outside the half-open interval from start_time to start_time
    + duration. In the formulas of its subtypes, tau is the time since start_time.
  attributes:
  - name: start_time
    dtype: float64
    doc: >-
      Onset, counted from the first sample of the series or, for a nested component, from the
      start_time of its parent. Unit: seconds.
  - name: description
    dtype: text
    default_value: One part of the stimulus, whose waveform follows from its type and its parameters.
    required: false
    doc: "What the component is for. Unit: none."
  - name: role
    dtype: text
    required: false
    doc: >-
      What the component does in the experiment, such as holding, test_pulse, prepulse, main or
      tail. Any other text is allowed. Unit: none.
  - name: full_name
    dtype: text
    required: false
    doc: "The name of the component, where the name of its group cannot spell it. Unit: none."

- neurodata_type_def: StimulusComponents
  neurodata_type_inc: NWBContainer
  default_name: stimulus_components
  doc: Components that sum to the waveform of a series, in order of start_time and then name.
  attributes:
  - name: origin
    dtype: text
    default_value: protocol
    required: false
    doc: >-
      How the components were obtained, either "protocol" (given by the experimenter) or "inferred"
      (recovered from the samples). Unit: none.
  groups:
  - neurodata_type_inc: StimulusComponent
    quantity: '*'
    doc: The components.

- neurodata_type_def: LinkedStimulusComponents
  neurodata_type_inc: StimulusComponents
  doc: >-
    The components of a series that does not hold them itself, or of one part of it. Their times
    count from the first sample of that part.
  attributes:
  - name: first_sample
    dtype: uint64
    required: false
    doc: "The first sample that is described, counted from 0. By default it is 0. Unit: none."
  - name: n_samples
    dtype: uint64
    required: false
    doc: "How many samples are described. By default, all from first_sample on. Unit: none."
  - name: column
    dtype: uint64
    required: false
    doc: "The column that is described, counted from 0, where the data has several. Unit: none."
  links:
  - name: series
    target_type: TimeSeries
    doc: The series that the components describe.

- neurodata_type_def: StimulusDescriptions
  neurodata_type_inc: LabMetaData
  name: stimulus_components
  doc: The components of stimulus series that are left as they are. It belongs in /general.
  groups:
  - neurodata_type_inc: LinkedStimulusComponents
    quantity: '*'
    doc: The components of each sweep.

- neurodata_type_def: ComposedCurrentClampStimulusSeries
  neurodata_type_inc: CurrentClampStimulusSeries
  doc: A current-clamp stimulus, with the components that its samples are made of.
  groups:
  - name: stimulus_components
    neurodata_type_inc: StimulusComponents
    doc: The components that sum to data.

- neurodata_type_def: ComposedVoltageClampStimulusSeries
  neurodata_type_inc: VoltageClampStimulusSeries
  doc: A voltage-clamp stimulus, with the components that its samples are made of.
  groups:
  - name: stimulus_components
    neurodata_type_inc: StimulusComponents
    doc: The components that sum to data.

- neurodata_type_def: ComposedOptogeneticSeries
  neurodata_type_inc: OptogeneticSeries
  doc: The power of a light stimulus, with the components that its samples are made of.
  groups:
  - name: stimulus_components
    neurodata_type_inc: StimulusComponents
    doc: The components that sum to data.

- neurodata_type_def: ComposedTimeSeries
  neurodata_type_inc: TimeSeries
  doc: A stimulus in any unit, with the components that its samples are made of.
  groups:
  - name: stimulus_components
    neurodata_type_inc: StimulusComponents
    doc: The components that sum to data.

- neurodata_type_def: SquarePulseStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: A constant level. The value is amplitude.
  attributes:
  - name: duration
    dtype: float64
    doc: "How long the component lasts. Unit: seconds."
  - name: amplitude
    dtype: float64
    doc: "Level of the pulse. Unit: series unit."

- neurodata_type_def: PulseTrainStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: >-
    Equal pulses at a regular interval. Pulse k starts at k * interpulse_interval. Pulses may touch,
    but not overlap.
  attributes:
  - name: n_pulses
    dtype: uint64
    doc: "Number of pulses. Unit: none."
  - name: pulse_duration
    dtype: float64
    doc: "Length of each pulse. Unit: seconds."
  - name: interpulse_interval
    dtype: float64
    doc: "Time from one onset to the next. Unit: seconds."
  - name: amplitude
    dtype: float64
    doc: "Level of each pulse. Unit: series unit."
  - name: duration
    dtype: float64
    required: false
    doc: >-
      By default the time to the end of the last pulse. A shorter one cuts the train off.
      Unit: seconds.

- neurodata_type_def: RampStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: A straight line. The value is initial_amplitude + slope * tau.
  attributes:
  - name: duration
    dtype: float64
    doc: "How long the component lasts. Unit: seconds."
  - name: slope
    dtype: float64
    doc: "Rate of change. Unit: series unit per second."
  - name: initial_amplitude
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Value at the start. Unit: series unit."

- neurodata_type_def: WhiteNoiseStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: >-
    Gaussian noise that any language can reproduce. Value k is amplitude * z[k], and is held for 1 /
    sample_rate. Block j of four deviates comes from Philox4x32-10 with counter (j low, j high, 0,
    0) and key (seed low, seed high). Its words give u[m] = (w[m] + 0.5) / 2^32, and z[4j] = r cos a
    and z[4j+1] = r sin a with r = sqrt(-2 ln u[0]) and a = 2 pi u[1]; z[4j+2] and z[4j+3] come from
    u[2] and u[3] alike.
  attributes:
  - name: duration
    dtype: float64
    doc: "How long the component lasts. Unit: seconds."
  - name: amplitude
    dtype: float64
    doc: "Standard deviation. Unit: series unit."
  - name: random_seed
    dtype: uint64
    doc: "Key of the generator. Unit: none."
  - name: sample_rate
    dtype: float64
    doc: >-
      Rate at which new values are drawn. A protocol may leave it out, for the rate of the series.
      Unit: hertz.

- neurodata_type_def: ChirpStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: >-
    A sine whose frequency changes linearly. The value is amplitude * sin(initial_phase + 2 pi
    (initial_frequency * tau + dfdt * tau^2 / 2)).
  attributes:
  - name: duration
    dtype: float64
    doc: "How long the component lasts. Unit: seconds."
  - name: amplitude
    dtype: float64
    doc: "Peak value. Unit: series unit."
  - name: initial_frequency
    dtype: float64
    doc: "Frequency at the start. Unit: hertz."
  - name: dfdt
    dtype: float64
    doc: "Rate of change of the frequency. Unit: hertz per second."
  - name: initial_phase
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Phase at the start. Unit: radians."

- neurodata_type_def: SineWaveStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: A sine. The value is amplitude * sin(initial_phase + 2 pi frequency * tau).
  attributes:
  - name: duration
    dtype: float64
    doc: "How long the component lasts. Unit: seconds."
  - name: amplitude
    dtype: float64
    doc: "Peak value. Unit: series unit."
  - name: frequency
    dtype: float64
    doc: "Cycles per second. Unit: hertz."
  - name: initial_phase
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Phase at the start. Unit: radians."

- neurodata_type_def: OffsetStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: A holding level. The value is amplitude from start_time on, without end.
  attributes:
  - name: amplitude
    dtype: float64
    doc: "The level. Unit: series unit."

- neurodata_type_def: PulseSeriesStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: >-
    Irregular pulses, in order of time. They may touch, but not overlap. In a protocol, one duration
    or one amplitude may serve all.
  datasets:
  - name: times
    dtype: float64
    dims: [num_pulses]
    shape: [null]
    doc: "Onset of each pulse, counted from start_time. Unit: seconds."
  - name: durations
    dtype: float64
    dims: [num_pulses]
    shape: [null]
    doc: "Length of each pulse. Unit: seconds."
  - name: amplitudes
    dtype: float64
    dims: [num_pulses]
    shape: [null]
    doc: "Level of each pulse. Unit: series unit."

- neurodata_type_def: BiphasicPulseStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: >-
    A first phase, a gap, and a phase of the opposite sign. By default the two carry equal and
    opposite charge.
  attributes:
  - name: phase_duration
    dtype: float64
    doc: "Length of the first phase. Unit: seconds."
  - name: amplitude
    dtype: float64
    doc: "Level of the first phase. Its sign sets the polarity that comes first. Unit: series unit."
  - name: gap
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Time at zero between the phases. Unit: seconds."
  - name: second_amplitude
    dtype: float64
    required: false
    doc: "Level of the second phase, by default -amplitude. Unit: series unit."
  - name: second_phase_duration
    dtype: float64
    required: false
    doc: "Length of the second phase, by default what balances the charge. Unit: seconds."

- neurodata_type_def: SquareWaveStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: >-
    A square wave around zero. Each cycle is amplitude for duty_cycle of its length, and -amplitude
    for the rest.
  attributes:
  - name: duration
    dtype: float64
    doc: "How long the component lasts. Unit: seconds."
  - name: amplitude
    dtype: float64
    doc: >-
      Level of the first part of each cycle. Its sign sets the polarity that comes first.
      Unit: series unit.
  - name: frequency
    dtype: float64
    doc: "Cycles per second. Unit: hertz."
  - name: duty_cycle
    dtype: float64
    default_value: 0.5
    required: false
    doc: "Share of each cycle at amplitude, from 0 to 1. Unit: none."

- neurodata_type_def: TriangleWaveStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: A triangle wave. Each cycle goes in straight lines from 0 to amplitude and back.
  attributes:
  - name: duration
    dtype: float64
    doc: "How long the component lasts. Unit: seconds."
  - name: amplitude
    dtype: float64
    doc: "Peak value. Unit: series unit."
  - name: frequency
    dtype: float64
    doc: "Cycles per second. Unit: hertz."
  - name: rise_fraction
    dtype: float64
    default_value: 0.5
    required: false
    doc: >-
      Share of each cycle spent on the way to amplitude, from 0 to 1. At 1 it is a sawtooth.
      Unit: none.

- neurodata_type_def: ExponentialChirpStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: >-
    A sine whose frequency changes by a constant factor each second. With r = final_frequency /
    initial_frequency, the value is amplitude * sin(initial_phase + 2 pi initial_frequency *
    duration * (r^(tau / duration) - 1) / ln r). At r = 1 it is a sine.
  attributes:
  - name: duration
    dtype: float64
    doc: "How long the component lasts. Unit: seconds."
  - name: amplitude
    dtype: float64
    doc: "Peak value. Unit: series unit."
  - name: initial_frequency
    dtype: float64
    doc: "Frequency at the start. Unit: hertz."
  - name: final_frequency
    dtype: float64
    doc: "Frequency at the end. Unit: hertz."
  - name: initial_phase
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Phase at the start. Unit: radians."

- neurodata_type_def: HarmonicPulseStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: >-
    A pulse shaped by harmonics. The sum over k from 1 of weights[k] * sin(pi k tau / duration +
    phases[k] - pi) is shifted and scaled so that it spans -amplitude to 0.
  attributes:
  - name: duration
    dtype: float64
    doc: "How long the component lasts. Unit: seconds."
  - name: amplitude
    dtype: float64
    doc: "Depth of the pulse below zero. Unit: series unit."
  datasets:
  - name: weights
    dtype: float64
    dims: [num_harmonics]
    shape: [null]
    doc: "Relative size of each harmonic. Unit: none."
  - name: phases
    dtype: float64
    dims: [num_harmonics]
    shape: [null]
    doc: "Phase of each harmonic. A protocol may leave them out, for all 0. Unit: radians."

- neurodata_type_def: PspStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: >-
    A postsynaptic potential or current. The value is exp(-tau / decay_tau) - exp(-tau / rise_tau),
    scaled so that its peak is amplitude. Equal constants give the alpha function.
  attributes:
  - name: amplitude
    dtype: float64
    doc: "Peak value. Unit: series unit."
  - name: rise_tau
    dtype: float64
    doc: "Time constant of the rise. Unit: seconds."
  - name: decay_tau
    dtype: float64
    doc: "Time constant of the decay, at least rise_tau. Unit: seconds."
  - name: duration
    dtype: float64
    required: false
    doc: "By default 25 times decay_tau, when less than 1e-9 of the peak is left. Unit: seconds."

- neurodata_type_def: PiecewiseStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: >-
    Points that are held or joined by straight lines. A repeated time is a step. It is zero before
    the first point.
  attributes:
  - name: interpolation
    dtype: text
    default_value: linear
    required: false
    doc: "Either linear or hold. Unit: none."
  - name: duration
    dtype: float64
    required: false
    doc: "By default the time of the last point. A longer one holds the last value. Unit: seconds."
  datasets:
  - name: times
    dtype: float64
    dims: [num_points]
    shape: [null]
    doc: "Time of each point in rising order, counted from start_time. Unit: seconds."
  - name: values
    dtype: float64
    dims: [num_points]
    shape: [null]
    doc: "Value at each point. Unit: series unit."

- neurodata_type_def: SampledStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: Stored samples, for what no formula describes. Each is held for 1 / sample_rate.
  attributes:
  - name: sample_rate
    dtype: float64
    doc: "Values per second. Unit: hertz."
  datasets:
  - name: values
    dtype: float64
    dims: [num_values]
    shape: [null]
    doc: "The samples. Unit: series unit."

- neurodata_type_def: SumStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: The sum of its children, times gain. A lab's own types are subtypes of this one.
  attributes:
  - name: gain
    dtype: float64
    default_value: 1.0
    required: false
    doc: "Factor on the sum. Unit: none."
  groups:
  - neurodata_type_inc: StimulusComponent
    quantity: '*'
    doc: The terms.

- neurodata_type_def: ProductStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: >-
    The product of its children. One factor carries the unit of the series, and the others are pure
    numbers.
  attributes:
  - name: unit_factor
    dtype: text
    required: false
    doc: >-
      Name of the factor that carries the unit. By default it is the one whose amplitudes are
      written with a unit, or else the first. Unit: none.
  groups:
  - neurodata_type_inc: StimulusComponent
    quantity: '+'
    doc: The factors.

- neurodata_type_def: AbsoluteStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: The absolute value of the sum of its children.
  groups:
  - neurodata_type_inc: StimulusComponent
    quantity: '*'
    doc: The terms.

- neurodata_type_def: RepeatStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: >-
    The sum of its children, played count times. Repetition k starts at k * interval. Repetitions
    that overlap add up.
  attributes:
  - name: count
    dtype: uint64
    doc: "Number of repetitions. Unit: none."
  - name: interval
    dtype: float64
    doc: "Time from one onset to the next. Unit: seconds."
  groups:
  - neurodata_type_inc: StimulusComponent
    quantity: '*'
    doc: The motif.

- neurodata_type_def: OUNoiseStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: >-
    Ornstein-Uhlenbeck noise, which is Gaussian with a correlation that decays exponentially. Value
    k is amplitude * x[k], and is held for 1 / sample_rate. With the deviates z[k] of white noise,
    x[0] = z[0] and x[k] = a x[k-1] + sqrt(1 - a^2) z[k], where a = exp(-1 / (sample_rate *
    time_constant)).
  attributes:
  - name: duration
    dtype: float64
    doc: "How long the component lasts. Unit: seconds."
  - name: amplitude
    dtype: float64
    doc: "Standard deviation. Unit: series unit."
  - name: time_constant
    dtype: float64
    doc: "Time in which the correlation falls to 1 / e. Unit: seconds."
  - name: random_seed
    dtype: uint64
    doc: "Key of the generator. Unit: none."
  - name: sample_rate
    dtype: float64
    doc: >-
      Rate at which new values are drawn. A protocol may leave it out, for the rate of the series.
      Unit: hertz.

- neurodata_type_def: PowerLawNoiseStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: >-
    Band-limited noise whose power falls with a power of the frequency. It has N = round(duration *
    sample_rate) values, each held for 1 / sample_rate. Value k is the sum of A[m] sin(2 pi m k / N
    + 2 pi u[m]) over each whole m with 0 < m < N / 2 whose frequency m * sample_rate / N is in the
    band. A[m] is in proportion to m^(-exponent / 2), and the sum of A[m]^2 / 2 is amplitude^2.
    u[m] = (w + 0.5) / 2^32, where w is word m mod 4 of block floor(m / 4) of the generator of white
    noise.
  attributes:
  - name: duration
    dtype: float64
    doc: "How long the component lasts. Unit: seconds."
  - name: amplitude
    dtype: float64
    doc: "Standard deviation. Unit: series unit."
  - name: exponent
    dtype: float64
    default_value: 1.0
    required: false
    doc: "How fast the power falls: 0 is white, 1 is pink and 2 is brown. Unit: none."
  - name: low_frequency
    dtype: float64
    doc: "Lowest frequency of the band. Unit: hertz."
  - name: high_frequency
    dtype: float64
    doc: "Highest frequency of the band. Unit: hertz."
  - name: random_seed
    dtype: uint64
    doc: "Key of the generator. Unit: none."
  - name: sample_rate
    dtype: float64
    doc: >-
      Rate at which new values are drawn. A protocol may leave it out, for the rate of the series.
      Unit: hertz.

- neurodata_type_def: PoissonTrainStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: >-
    The sum of its children, played once at each event of a Poisson process before duration. Gap k
    is dead_time - ln(u[k]) / event_rate, rounded to 1 ns, with the u[k] of power-law noise. The
    first event comes one gap after the start. Children that overlap add up, and those of the last
    events may go on after duration.
  attributes:
  - name: duration
    dtype: float64
    doc: "How long there are events. Unit: seconds."
  - name: event_rate
    dtype: float64
    doc: "Rate of the events outside the dead times. Unit: hertz."
  - name: dead_time
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Time that is added to each gap. Unit: seconds."
  - name: random_seed
    dtype: uint64
    doc: "Key of the generator. Unit: none."
  groups:
  - neurodata_type_inc: StimulusComponent
    quantity: '*'
    doc: What each event plays.
