# 126 polygons sink in a thick liquid, and form a bed. Ng (2015, section 6.3) has twice as many.
# For the dry twin: --set fluid=null --set materials.grain.density=5000.
dimensions: 2
gravity: [0, -9.81]

materials:
  grain: { density: 6000, young: 1 MPa, friction: 0.3, restitution: 0.2 }

shapes:
  polygon: { random_polygon: { size: 5 mm, variants: 126 } }

grains:
  - { lattice: { spacing: [6.4 mm, 7 mm], counts: [14, 9], origin: [3.8 mm, 8 mm] }, angle: random }

walls:
  - { name: tank, box: { min: [0, 0], max: [90.8 mm, 69 mm] } }

# The liquid fills what the walls enclose.
fluid: { viscosity: 1, core: 0.72 }

run: { until: rest, duration: 10 s }

measure:
  - name: bed
    what: [porosity, permeability, pore_pressure]
    region: { box: { min: [15 mm, 8 mm], max: [75 mm, 28 mm] } }

output: { every: 0.02 s }
