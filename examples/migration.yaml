# A disc in a polymer solution drifts to the outer wall of a Couette cell (Choi 2011, section 3.5).
# With --set fluid.polymer.relaxation_time=0 the fluid is Newtonian, and the disc keeps its radius.
dimensions: 2

materials:
  bead: { density: 1000, young: 1 MPa, friction: 0 }

shapes:
  bead: { disc: { radius: 4 mm } }

grains:
  - { position: [20 mm, 0] }

fluid:
  viscosity: 10 Pa s # of the solvent
  polymer: { model: giesekus, viscosity: 90 Pa s, relaxation_time: 1 s, mobility: 0.01 }
  inertia: false
  coupling: cut
  domain: { annulus: { inner_radius: 10 mm, outer_radius: 40 mm } }
  boundaries:
    inner: { spin: 1 rad/s }

run: { duration: 60 s }
output: { every: 1 s }
