# A bed of 195 polygons is flooded with a thick liquid, and its floor is tapped (Ng 2015, section 6.1).
# For the dry twin: --set fluid=null --set materials.grain.density=5000, which has the same weight.
dimensions: 2
gravity: [0, -9.81]

materials:
  grain: { density: 6000, young: 1 MPa, friction: 0.3, restitution: 0.2 }

shapes:
  polygon: { random_polygon: { size: 5 mm, variants: 195 } }

grains:
  - { lattice: { spacing: 7 mm, counts: [13, 15], origin: [7 mm, 4 mm] }, angle: random }

walls:
  - { name: sides, box: { min: [0, 0], max: [98 mm, 110 mm], open: [top, bottom] } }
  - name: floor
    plane: { normal: [0, 1] }
    # With `permeable: true` and a `fluid.domain`, a tap would reach the grains alone, as in the thesis.
    # Each tap lifts the floor, and the liquid on it, by 0.04 mm, with an acceleration that peaks at 100 g.
    motion:
      - { formula: &tap { y: "2e-5 * (tanh((t - 5e-4) / 1.25e-4) + tanh(4))" }, from: 0.7 s, until: 0.701 s }
      - { formula: *tap, from: 1.1 s, until: 1.101 s }

fluid:
  viscosity: 1
  core: 0.72 # the liquid flows through the rest of each grain, so that the pores stay connected

run:
  - { name: pour, duration: 0.6 s }
  - { name: tap, duration: 0.9 s, flood: true }

measure:
  - name: bed
    what: [porosity, pore_pressure]
    region: { box: { min: [10 mm, 5 mm], max: [88 mm, 30 mm] } }

output: { every: 0.01 s }
