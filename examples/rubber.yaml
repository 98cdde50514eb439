# Soft rubber discs and rigid stones settle in a die, and a lid then presses the voids out.
dimensions: 2
gravity: [0, -9.81]
seed: 1

materials:
  rubber: { density: 1100, young: 20 kPa, poisson: 0.49, friction: 0.1 }
  stone: { density: 2650, friction: 0.1 }

shapes:
  disc: { disc: { radius: 5 mm } }
  stone: { regular_polygon: { corners: 8, radius: 5 mm } }

grains:
  - shape: disc
    material: rubber
    count: 24
    size: { uniform: [8 mm, 13 mm] }
    region: &die { box: { min: [0, 0], max: [55 mm, 110 mm] } }
    soft: { nodes: 70 } # without this line they are rigid
  - { shape: stone, material: stone, count: 6, region: *die }

walls:
  - { name: die, box: { min: [0, 0], max: [55 mm, 110 mm], open: [top] } }
  - name: lid
    plane: { point: [0, 110 mm], normal: [0, -1] }
    push: { pressure: 10 kPa } # it moves as far as it must to press this hard
    stages: [press]

run:
  - { name: settle, duration: 0.3 s }
  - { name: press, until: rest }
