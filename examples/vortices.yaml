# Water flows past a post at Reynolds number 100, and sheds a street of vortices.
# In the viewer, colour by vorticity. The lift, fluid_fy in series.csv, swings at the frequency of the shedding.
dimensions: 2

shapes:
  post: { disc: { radius: 5 mm } }

grains: # a little off the middle, so that the shedding starts soon
  - { shape: post, position: [30 mm, 24 mm], fixed: true }

fluid:
  density: 1000
  viscosity: 1 mPa s
  domain: { box: { min: [0, 0], max: [180 mm, 50 mm] } }
  boundaries:
    left: { velocity: ["0.01 * tanh(2 * t)", 0] } # a formula of x, y and t, in SI
    right: outflow
    bottom: slip
    top: slip
  probes:
    wake: [60 mm, 24 mm]

run: { duration: 60 s }
output: { every: 0.25 s }
