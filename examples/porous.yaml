# Water creeps through a repeating bed of fixed grains, and the run finds its permeability.
# By Darcy's law, k = viscosity × flow_rate_x × length / (height × pressure_drop), with flow_rate_x from series.csv.
dimensions: 2

shapes:
  pebble: { disc: { radius: 0.35 mm } }
  chip: { random_polygon: { size: 0.7 mm } }

grains:
  - shape: pebble
    lattice: { origin: [0.25 mm, 0.25 mm], spacing: 1.2 mm, counts: [3, 2] }
    fixed: true
  - shape: chip
    size: 0.55 mm
    angle: random
    lattice: { origin: [0.85 mm, 0.85 mm], spacing: 1.2 mm, counts: [3, 2] }
    fixed: true

# What leaves on one side comes back on the other. Grains may cross the sides.
periodic: { x: [0, 3.6 mm], y: [0, 2.4 mm] }

fluid:
  density: 1000
  viscosity: 1 mPa s
  inertia: false
  domain: { box: { min: [0, 0], max: [3.6 mm, 2.4 mm] } }
  pressure_drop: 1 Pa # or give a flow_rate, and read pressure_drop_x

run: { until: steady }
