# A melt leaves a slit die and swells, and a particle in it lifts the surface. The upper half is solved.
dimensions: 2
gravity: [0, 0]

materials:
  glass: { density: 2500, young: 10 MPa }
shapes:
  bead: { disc: { radius: 0.15 mm } }
grains:
  - { shape: bead, material: glass, position: [-0.8 mm, 0.75 mm] }

fluid:
  coupling: cut
  viscosity: 100 Pa s # of the modes too fast to matter
  polymer: { model: giesekus, viscosity: 900 Pa s, relaxation_time: 0.03 s, mobility: 0.1 }
  inertia: false
  domain: # the die, and room for the jet
    polygon:
      points: [[-2 mm, 0], [3 mm, 0], [3 mm, 2 mm], [0, 2 mm], [0, 1 mm], [-2 mm, 1 mm]]
      sides: [axis, end, wall, wall, wall, inlet]
  boundaries:
    inlet: { flow_rate: 1e-5 } # m²/s, which is 10 mm/s in the mean
    end: outflow
    axis: slip
  surface:
    level: 1 mm
    pinned: [[0, 1 mm]]
    tension: 30 mN/m
  refine: 0.7 # a coarser mesh than the usual, for a quick look

run: { duration: 0.35 s }
