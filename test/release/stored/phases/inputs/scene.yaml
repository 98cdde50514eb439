dimensions: 2
gravity:
  - 0
  - -9.81
materials:
  bead:
    density: 1500
    young: 100000
    poisson: 0.3
    friction: 0.3
shapes:
  bead:
    disc:
      radius: 0.1
grains:
  - position:
      - 0.25
      - 0.35
    push:
      force:
        - 20
        - 0
      until: 0.25
fluid:
  density: 1000
  viscosity: 20
  refine: 0.3
  domain:
    box:
      min:
        - 0
        - 0
      max:
        - 0.6
        - 0.6
  second:
    density: 800
    tension: 50
    contact_angle: 1
    start:
      above: 0.3
run:
  duration: 0.3
  step: 0.02
output:
  frames: none
