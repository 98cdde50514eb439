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
      - 0
      - 0.1
    soft:
      nodes: 30
  - position:
      - 0.02
      - 0.3
    soft:
      nodes: 30
walls:
  - name: floor
    plane:
      normal:
        - 0
        - 1
run:
  duration: 0.3
  step: 0.002
output:
  frames: none
