# A drop of oil hangs in syrup between two sliding plates, and is drawn out by the shear.
# series.csv has its deformation. Try --set "fluid.second.tension=60 mN/m".
dimensions: 2
gravity: [0, 0]
periodic: { x: [-6 mm, 6 mm] }

fluid:
  density: 1300
  viscosity: 1 Pa s
  inertia: false
  domain: { box: { min: [-6 mm, -3 mm], max: [6 mm, 3 mm] } }
  boundaries:
    top: { velocity: [15 mm/s, 0] }
    bottom: { velocity: [-15 mm/s, 0] }
  second:
    density: 950
    viscosity: 0.5 Pa s
    tension: 20 mN/m
    start: { disc: { centre: [0, 0], radius: 1.5 mm } }

run: { duration: 1 s }
output: { every: 0.02 s }
