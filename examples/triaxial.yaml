# A drained triaxial test on a dense sand of spheres, in a periodic cell.
# The report plots q, the volume change, the p–q path and the fabric, and gives the friction angles.
materials:
  sand: { density: 2650, young: 1 GPa, poisson: 0.25, friction: 0.5 }

shapes:
  grain: { sphere: { radius: 0.5 mm } }

# A count without a region fills a periodic cell, which the program sizes.
grains:
  - { count: 1000, size: { uniform: [0.7 mm, 1.3 mm] } }

run:
  # Try `packing: loose`. A run that ends after this stage leaves a sample.bin, from which other scenes can start.
  - prepare: { pressure: 100 kPa, packing: dense }
  # With `drained: false` the volume is held, and the pressure changes instead.
  - triaxial: { strain: 0.3 }
