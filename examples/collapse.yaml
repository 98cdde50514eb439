# A column of polygons is poured behind a gate, flooded and let go (Ng 2015, section 6.2).
# For the dry twin: --set fluid=null --set materials.grain.density=5000, which has the same weight.
dimensions: 2
gravity: [0, -9.81]

materials:
  grain: { density: 6000, young: 1 MPa, friction: 0.3, restitution: 0.2 }

shapes:
  polygon: { random_polygon: { size: 5 mm, corners: [6, 9] } }

grains:
  - { lattice: { spacing: 7 mm, counts: [6, 16], origin: [4 mm, 4 mm] }, angle: random }

walls:
  - { name: tank, box: { min: [0, 0], max: [250 mm, 120 mm], open: [top] } }
  - { name: gate, plane: { point: [43 mm, 0], normal: [-1, 0] }, stages: [pour, soak] }

fluid: { viscosity: 1, core: 0.72 }

run:
  - { name: pour, until: rest }
  - { name: soak, duration: 0.1 s, step: 0.01 s, flood: true }
  - { name: collapse, duration: 1.5 s }

output: { every: 0.02 s }
