# An inlet fills a hopper; its gate then opens, and an outlet counts what flows.
gravity: [0, 0, -9.81]
seed: 1

materials:
  pellet: { density: 1200, young: 2 MPa, friction: 0.35, restitution: 0.4 }

shapes:
  pellet: { sphere: { radius: 2.5 mm } }

grains:
  - rate: 0.2 kg/s
    over: 0.6 s
    region: { cylinder: { from: [0, 0, 120 mm], to: [0, 0, 160 mm], radius: 45 mm } }
    velocity: [0, 0, -0.5]
    # For a sieve table, write `size: { file: sieves.csv }`.
    size: { normal: { mean: 5 mm, deviation: 0.4 mm }, by: mass }

walls:
  - { name: bin, cylinder: { from: [0, 0, 60 mm], to: [0, 0, 170 mm], radius: 50 mm } }
  - { name: funnel, cone: { from: [0, 0, 0], to: [0, 0, 60 mm], radii: [16 mm, 50 mm] } }
  # The gate exists only in the first stage.
  - { name: gate, plane: { point: [0, 0, 0], normal: [0, 0, 1] }, stages: [fill] }

outlets:
  - { name: out, below: -30 mm }

run:
  - { name: fill, duration: 0.9 s }
  - { name: empty, duration: 0.4 s } # 0.9 s would let the last grain out

output: { every: 0.02 s }
