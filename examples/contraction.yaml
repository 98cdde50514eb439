# A melt with two relaxation times is pushed into a die a quarter as wide. The upper half is solved.
dimensions: 2

fluid:
  viscosity: 100 Pa s # of the solvent, or of the modes too fast to matter
  polymer:
    model: giesekus
    mobility: 0.2
    modes:
      - { viscosity: 600 Pa s, relaxation_time: 0.5 s }
      - { viscosity: 300 Pa s, relaxation_time: 0.05 s }
  inertia: false
  domain:
    polygon:
      points: [[-16 mm, 0], [10 mm, 0], [10 mm, 1 mm], [0, 1 mm], [0, 4 mm], [-16 mm, 4 mm]]
      sides: [axis, outlet, wall, wall, wall, inlet]
  boundaries:
    inlet: { velocity: ["0.0015 * (1 - (y / 0.004)^2)", 0] }
    outlet: outflow
    axis: slip
  probes: { barrel: [-12 mm, 4 mm] }
  lines:
    axis: { from: [-16 mm, 0], to: [10 mm, 0] }

run: { until: steady }
