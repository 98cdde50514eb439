dimensions: 2
materials:
  soft:
    density: 2000
    friction: 0.4
shapes:
  disc:
    disc:
      radius: 0.001
grains:
  - count: 40
    size:
      uniform:
        - 0.0014
        - 0.0026
contact:
  law: linear
  stiffness: 10000
  shear_stiffness: 2000
run:
  - prepare:
      pressure: 10
  - deform:
      gradient:
        - - 1
          - 0.05
        - - 0
          - 1
      increments: 20
output:
  frames: none
