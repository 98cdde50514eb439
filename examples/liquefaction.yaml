# A sand of discs liquefies under cycles of shear at constant volume, as in an earthquake.
# In the report, the p–q path walks towards zero pressure while the strains grow.
dimensions: 2

materials:
  sand: { density: 2650, young: 200 MPa, friction: 0.5 }

shapes:
  grain: { disc: { radius: 0.5 mm } }

grains:
  - { count: 600, size: { uniform: [0.7 mm, 1.3 mm] } }

run:
  # The friction while it is compacted sets its density: this is between medium and loose.
  - prepare: { pressure: 100 kPa, friction: 0.25 }
  # The stage ends early once the strain reaches 5%, and summary.json says after how many cycles.
  - cyclic: { mode: simple_shear, stress: 12 kPa, cycles: 20, drained: false }
