dimensions: 2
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
  boundaries:
    top:
      velocity:
        - 1
        - 0
run:
  duration: 0.3
  step: 0.01
output:
  frames: none
