name: one of each
description: The visual types that need no image, for one second each.
display: projector under the dish
components:
  - type: sequence
    name: tour
    components:
      - {type: full_field, name: red, duration: 1 s, color: [1, 0, 0]}
      - {type: grating, name: stripes, duration: 1 s, period: 20 mm, angle: 30 deg, wave_shape: sine}
      - {type: windmill, name: arms, duration: 1 s, n_arms: 6, color_1: [0, 0.6, 1]}
      - {type: radial_sine, name: rings, duration: 1 s, period: 15 mm, velocity: 10 mm/s}
      - type: random_dots
        name: dots
        duration: 1 s
        density: 0.01 /mm²
        radius: 1.5 mm
        velocity: 20 mm/s
        coherence: 60 %
        lifetime: 0.5 s
