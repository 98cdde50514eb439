# A copper powder in a periodic cell is compacted until its grains flow, and is then unloaded.
dimensions: 2
seed: 2

materials:
  copper: { density: 8900, young: 110 GPa, poisson: 0.34, friction: 0.1, yield_stress: 150 MPa, hardening: 400 MPa }

shapes:
  disc: { disc: { radius: 50 µm } }

grains:
  - { count: 20, size: { uniform: [80 µm, 120 µm] }, soft: { nodes: 60 } }

run:
  - prepare: { pressure: 20 MPa }
  - isotropic: { pressure: 500 MPa }
  - isotropic: { pressure: 20 MPa } # the grains keep their new shapes
