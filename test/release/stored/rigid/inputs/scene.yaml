gravity:
  - 0
  - 0
  - -9.81
materials:
  resin:
    density: 1200
    young: 2000000
    friction: 0.4
shapes:
  die:
    cube:
      edge: 0.016
  ball:
    sphere:
      radius: 0.009
grains:
  - shape:
      - die
      - ball
    lattice:
      spacing: 0.03
      counts:
        - 2
        - 1
        - 3
      origin:
        - 0
        - 0
        - 0.016
    orientation: random
walls:
  - name: floor
    plane:
      normal:
        - 0
        - 0
        - 1
run:
  duration: 0.2
output:
  frames: none
