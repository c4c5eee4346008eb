name: optomotor response
display: projector under the dish
components:
  - type: sequence
    name: trial
    components:
      - {type: pause, name: rest, duration: 2 s}
      - type: grating
        name: forward grating
        duration: 5 s
        period: 10 mm
        angle: 90 deg
        x: {type: ramp, duration: 5 s, slope: 10 mm/s}
      - type: windmill
        name: rocking windmill
        duration: 4 s
        n_arms: 8
        theta: {type: sine_wave, duration: 4 s, frequency: 0.5 Hz, amplitude: 30 deg}
  - type: radial_sine
    name: centering
    duration: 11 s
    layer: 1
    condition: fish is near the wall
    period: 8 mm
    velocity: -5 mm/s
