# Beads of gel and two rigid stones sink through a syrup, squeeze each other and pack.
dimensions: 2
gravity: [0, -9.81]

materials:
  gel: { density: 1600, young: 600 Pa, poisson: 0.45, friction: 0.1 }
  stone: { density: 2650, friction: 0.3 }

shapes:
  bead: { disc: { radius: 2.5 mm } }
  pebble: { random_polygon: { size: 5.5 mm } }

grains: # entries with `soft` deform, and the others stay rigid
  - { shape: bead, material: gel, lattice: { spacing: 5.6 mm, counts: [3, 3], origin: [3.2 mm, 4 mm] }, soft: true }
  - { shape: pebble, material: stone, lattice: { spacing: 8 mm, counts: [2, 1], origin: [5.5 mm, 22.5 mm] } }

walls:
  - { name: tank, box: { min: [0, 0], max: [19 mm, 28 mm], open: [top] } }

fluid: { viscosity: 0.02, refine: 0.7 } # 1 is closer, and takes twice as long

run: { duration: 1.2 s }
output: { every: 0.02 s }
