# A bead at the interface of oil and syrup is pushed down for a moment, and tension brings it back (Choi 2011, section 4.4).
# The oil wets it at 60°, so its centre comes to rest half a radius above the interface.
dimensions: 2
gravity: [0, 0]
periodic: { x: [-5 mm, 5 mm] }

materials:
  bead: { density: 1100, young: 0.1 MPa }

shapes:
  bead: { disc: { radius: 1.5 mm } }

grains:
  - position: [0, 5 mm]
    contact_angle: 60 deg # through the second fluid
    push: { force: [0, -0.2 N/m], until: 0.12 s }

fluid:
  density: 1300
  viscosity: 1 Pa s
  inertia: false
  domain: { box: { min: [-5 mm, 0], max: [5 mm, 10 mm] } }
  second:
    density: 950
    viscosity: 0.5 Pa s
    tension: 20 mN/m
    start: { above: 5 mm }

run: { duration: 5 s }
output: { every: 0.05 s }
