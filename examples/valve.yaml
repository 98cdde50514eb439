# Two elastic leaflets, clamped to the walls of a channel, open and close in one beat of a pulsing stream.
dimensions: 2

materials:
  tissue: { density: 100, young: 56 MPa, poisson: 0.4 } # the numbers of Kamensky et al. (2015)

shapes:
  leaflet: { rectangle: { size: [0.0212, 0.7] } }

grains: # `soft` in a fluid brings `coupling: immersed`
  - position: [2, 1.26]
    soft:
      holds: [{ name: root, region: { box: { min: [0, 1.61], max: [8, 2] } } }] # series.csv gets root_fx and root_fy
      probes: { tip: [2, 0.91] } # and tip_ux and tip_uy
  - position: [2, 0.35]
    soft:
      holds: [{ region: { box: { min: [0, -1], max: [8, 0] } } }]

fluid:
  density: 100
  viscosity: 10
  domain: { box: { min: [0, 0], max: [8, 1.61] } }
  boundaries:
    left: { velocity: ["5 * (sin(2 * pi * t) + 1.1) * y * (1.61 - y)", 0] }
    right: outflow
  refine: 0.6 # 1 is closer, and takes four times as long

run: { duration: 1.25 s }
output: { every: 0.025 s }
