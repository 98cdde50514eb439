# Mollon's (2016) second example with a quarter of its grains: they settle, are compressed, and are sheared at constant volume.
dimensions: 2
gravity: [0, -0.1] # the paper gives neither this nor the walls' travel

materials:
  jelly:
    density: 1000 # with the modulus, a thousand times the paper's, which gives the same motion
    young: 1 MPa
    poisson: 0.49
    friction: 0
    law: st-venant-kirchhoff
    rayleigh: { mass: 0.01, stiffness: 0.1 }

shapes:
  sand: { random_polygon: { corners: 48, elongation: 0.75, irregularity: 0.002, variants: 10, convex: false } }

grains:
  - count: 25
    size: { normal: { mean: 17.6, deviation: 3.2 } }
    region: { box: { min: [0, 0], max: [84, 190] } }
    soft: { nodes: 98 }

walls:
  - { name: floor, plane: { point: [0, 0], normal: [0, 1] } }
  - { name: left, plane: { point: [0, 0], normal: [1, 0] }, motion: { slide: [-0.1, 0], from: 180 s, until: 320 s } }
  - { name: right, plane: { point: [84, 0], normal: [-1, 0] }, motion: { slide: [0.1, 0], from: 180 s, until: 320 s } }
  - name: lid
    plane: { point: [0, 190], normal: [0, -1] }
    motion:
      - { table: { time: [0, 60, 120, 180], y: [0, 0, -80, -107] } }
      - { formula: { y: "83 * 84 / (84 + 0.2 * t) - 83" }, from: 180 s, until: 320 s }

run: { duration: 360 s, step: 0.2 s }
output: { every: 3 s }
