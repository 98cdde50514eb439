# A random packing of discs is sheared through a frame of its own grains, from one equilibrium to the next.
dimensions: 2
seed: 1

materials:
  soft: { density: 2000, friction: 0.4 }

shapes:
  disc: { disc: { radius: 1 mm } }

grains:
  - { count: 200, size: { uniform: [1.4 mm, 2.6 mm] } }

contact: { law: linear, stiffness: 10000, shear_stiffness: 2000 }

run:
  - prepare: { pressure: 10 Pa }
  - deform:
      gradient: [[1, 0.3], [0, 1]] # simple shear at constant volume
      increments: 60
      boundary: periodic # displacement is stiffer; under traction these unbonded discs come loose
