# A wooden block and a pebble fall into syrup. The block rights itself and floats, and the pebble sinks.
dimensions: 2
gravity: [0, -9.81]

materials:
  wood: { density: 600, young: 1 MPa }
  stone: { density: 2500, young: 1 MPa }

shapes:
  block: { rectangle: { size: [40 mm, 20 mm] } }
  pebble: { regular_polygon: { corners: 7, radius: 10 mm } }

grains:
  - { shape: block, material: wood, position: [45 mm, 85 mm], angle: 30 deg }
  - { shape: pebble, material: stone, position: [110 mm, 100 mm] }

fluid:
  density: 1200
  viscosity: 0.5 Pa s
  domain: { box: { min: [0, 0], max: [150 mm, 120 mm] } }
  surface:
    level: 60 mm # or a formula of x
    gauges: { side: 140 mm }

run: { duration: 1.5 s }
output: { every: 0.015 s }
