# A column of oil collapses, runs along a tank and climbs the far wall.
# The front is surface_max_x in series.csv, and fluid_area shows how well the volume is kept.
dimensions: 2
gravity: [0, -9.81]

fluid:
  density: 900
  viscosity: 0.2 Pa s
  domain: { box: { min: [0, 0], max: [0.24, 0.18] } } # the tank
  surface:
    box: { min: [0, 0], max: [0.06, 0.12] } # where the liquid starts
    gauges: { far: 0.23 } # gives the series far_height

run: { duration: 1 s }
output: { every: 0.01 s }
