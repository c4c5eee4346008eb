# Types without a waveform. They need no C++: a field's doc states its range or choices, and its unit.
# It also states the default of a list, because MatNWB cannot generate a class from a default_value
# that is one.
groups:
- neurodata_type_def: VisualProtocol
  neurodata_type_inc: NWBDataInterface
  doc: What a screen showed. It belongs in /stimulus/presentation.
  attributes:
  - name: starting_time
    dtype: float64
    doc: "When the protocol began, counted from the start of the session. Unit: seconds."
  - name: display
    dtype: text
    doc: "The screen or projector. Unit: none."
  - name: description
    dtype: text
    default_value: What a screen showed, as timed visual stimuli.
    required: false
    doc: "What the protocol is for. Unit: none."
  - name: full_name
    dtype: text
    required: false
    doc: "The name of the protocol, where the name of its group cannot spell it. Unit: none."
  - name: source_metadata
    dtype: text
    required: false
    doc: "JSON with what the program that showed it recorded besides the stimuli. Unit: none."
  groups:
  - neurodata_type_inc: VisualStimulusComponent
    quantity: '*'
    doc: The stimuli. Their start_time counts from starting_time.

- neurodata_type_def: VisualStimulusComponent
  neurodata_type_inc: StimulusComponent
  doc: >-
    The base of the visual types. A child with a waveform drives the parameter that it is named
    after, such as "x" or "color[0]". Its value is added to the stored one.
  attributes:
  - name: duration
    dtype: float64
    required: false
    doc: "How long it is shown. A group lasts by default until its last member ends. Unit: seconds."
  - name: layer
    dtype: int32
    default_value: 0
    required: false
    doc: >-
      Painting order among stimuli that are on together. A higher layer covers a lower one.
      Unit: none.
  - name: condition
    dtype: text
    required: false
    doc: "It is shown only while the condition of this name holds. Unit: none."
  - name: source_parameters
    dtype: text
    required: false
    doc: "JSON with every parameter as the program that showed it recorded them. Unit: none."
  groups:
  - neurodata_type_inc: StimulusComponent
    quantity: '*'
    doc: Drivers of its parameters, and the members of a group.

- neurodata_type_def: FullFieldStimulusComponent
  neurodata_type_inc: VisualStimulusComponent
  doc: One colour over the whole screen.
  datasets:
  - name: color
    dtype: float64
    dims: [rgb]
    shape: [3]
    quantity: '?'
    doc: "The colour, as red, green and blue. Range: 0 to 1. Default: 1, 1, 1. Unit: none."

- neurodata_type_def: PauseStimulusComponent
  neurodata_type_inc: VisualStimulusComponent
  doc: >-
    A blank screen between stimuli. In a sequence of waveforms, a pause is a gap and is not stored.
  datasets:
  - name: color
    dtype: float64
    dims: [rgb]
    shape: [3]
    quantity: '?'
    doc: "The colour, as red, green and blue. Range: 0 to 1. Default: 0, 0, 0. Unit: none."

- neurodata_type_def: GratingStimulusComponent
  neurodata_type_inc: VisualStimulusComponent
  doc: Parallel stripes.
  attributes:
  - name: period
    dtype: float64
    doc: "Width of one cycle. Range: 0 or more. Unit: meters."
  - name: angle
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Direction across the stripes, clockwise from the right. Theta adds to it. Unit: radians."
  - name: wave_shape
    dtype: text
    default_value: square
    required: false
    doc: "Profile between the two colours. Choices: square, sine. Unit: none."
  - name: x
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Shift across the stripes, in their direction angle + theta. Unit: meters."
  - name: y
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Shift along the stripes, which cannot be seen. Unit: meters."
  - name: theta
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Clockwise rotation about the top left corner of the screen. Unit: radians."
  datasets:
  - name: color_1
    dtype: float64
    dims: [rgb]
    shape: [3]
    quantity: '?'
    doc: "First colour, as red, green and blue. Range: 0 to 1. Default: 1, 1, 1. Unit: none."
  - name: color_2
    dtype: float64
    dims: [rgb]
    shape: [3]
    quantity: '?'
    doc: "Second colour, as red, green and blue. Range: 0 to 1. Default: 0, 0, 0. Unit: none."

- neurodata_type_def: WindmillStimulusComponent
  neurodata_type_inc: VisualStimulusComponent
  doc: Sectors around the centre of the screen. One of color_1 points up.
  attributes:
  - name: n_arms
    dtype: uint64
    doc: "Number of cycles around the centre. Unit: none."
  - name: wave_shape
    dtype: text
    default_value: square
    required: false
    doc: "Profile between the two colours. Choices: square, sine. Unit: none."
  - name: x
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Shift to the right, before theta turns it. Unit: meters."
  - name: y
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Shift downward, before theta turns it. Unit: meters."
  - name: theta
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Clockwise rotation about the centre of the screen. Unit: radians."
  datasets:
  - name: color_1
    dtype: float64
    dims: [rgb]
    shape: [3]
    quantity: '?'
    doc: "First colour, as red, green and blue. Range: 0 to 1. Default: 1, 1, 1. Unit: none."
  - name: color_2
    dtype: float64
    dims: [rgb]
    shape: [3]
    quantity: '?'
    doc: "Second colour, as red, green and blue. Range: 0 to 1. Default: 0, 0, 0. Unit: none."

- neurodata_type_def: TiledImageStimulusComponent
  neurodata_type_inc: VisualStimulusComponent
  doc: An image, repeated to cover the screen.
  attributes:
  - name: image
    dtype: text
    doc: "Name or path of the image. Unit: none."
  - name: tile_width
    dtype: float64
    required: false
    doc: "Width of one copy on the screen. Range: 0 or more. Unit: meters."
  - name: x
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Shift to the right, before theta turns it. Unit: meters."
  - name: y
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Shift downward, before theta turns it. Unit: meters."
  - name: theta
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Clockwise rotation about the top left corner of the screen. Unit: radians."

- neurodata_type_def: RadialSineStimulusComponent
  neurodata_type_inc: VisualStimulusComponent
  doc: Black and white rings with a sine profile, around the centre of the screen.
  attributes:
  - name: period
    dtype: float64
    doc: "Distance from one ring to the next. Range: 0 or more. Unit: meters."
  - name: velocity
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Outward speed of the rings. Unit: meters per second."
  - name: x
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Shift to the right. Unit: meters."
  - name: y
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Shift downward. Unit: meters."

- neurodata_type_def: RandomDotsStimulusComponent
  neurodata_type_inc: VisualStimulusComponent
  doc: Dots of which a share moves together.
  attributes:
  - name: density
    dtype: float64
    doc: "Dots per area. Range: 0 or more. Unit: per square meter."
  - name: radius
    dtype: float64
    doc: "Radius of a dot. Range: 0 or more. Unit: meters."
  - name: velocity
    dtype: float64
    doc: "Speed of the dots. Unit: meters per second."
  - name: coherence
    dtype: float64
    default_value: 0.0
    required: false
    doc: >-
      Share of the dots that move along direction or, if negative, against it. Range: -1 to 1.
      Unit: none.
  - name: direction
    dtype: float64
    default_value: 0.0
    required: false
    doc: "Direction of the coherent motion, clockwise from the right. Unit: radians."
  - name: lifetime
    dtype: float64
    required: false
    doc: "Longest time until a dot is drawn anew. Range: 0 or more. Unit: seconds."
  datasets:
  - name: color_1
    dtype: float64
    dims: [rgb]
    shape: [3]
    quantity: '?'
    doc: "Colour of the dots, as red, green and blue. Range: 0 to 1. Default: 1, 1, 1. Unit: none."
  - name: color_2
    dtype: float64
    dims: [rgb]
    shape: [3]
    quantity: '?'
    doc: >-
      Colour of the background, as red, green and blue. Range: 0 to 1. Default: 0, 0, 0. Unit: none.

- neurodata_type_def: VisualGroupStimulusComponent
  neurodata_type_inc: VisualStimulusComponent
  doc: >-
    Stimuli that run in sequence or together, painted in the order of their layers, under the
    condition of the group if it has one.

- neurodata_type_def: OtherVisualStimulusComponent
  neurodata_type_inc: VisualStimulusComponent
  doc: A stimulus of a class that no other type describes. Its parameters are in source_parameters.
  attributes:
  - name: source_class
    dtype: text
    doc: "What the program that showed it calls it. Unit: none."
