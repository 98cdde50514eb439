# A lid slides over a square cavity at Reynolds number 1,000, and drives a vortex with eddies in the corners.
dimensions: 2

fluid:
  density: 1000
  viscosity: 10 mPa s
  domain: { box: { min: [0, 0], max: [10 cm, 10 cm] } }
  boundaries: # the others are walls without slip
    top: { velocity: [0.1 m/s, 0] }
  lines: # each is written to lines/NAME.csv
    upright: { from: [5 cm, 0], to: [5 cm, 10 cm] }
    level: { from: [0, 5 cm], to: [10 cm, 5 cm] }

# To watch the vortex grow from rest, use duration: 20 s instead.
run: { until: steady }
