# A waterflood through crossing fractures and past a sealing fault, while the rock imbibes from them.
version: 1
mesh:
  box: { size: [20 m, 10 m], cells: [40, 20] }
fluids:
  wetting: { density: 1000, viscosity: 1 cP }
  nonwetting: { density: 850, viscosity: 3 cP }
rocks:
  chalk:
    porosity: 0.25
    permeability: 5 mD
    residual: { wetting: 0.1, nonwetting: 0.2 }
    relperm: { model: corey, wetting: 3, nonwetting: 2 }
    capillary: { model: van-genuchten, scale: 30 kPa, n: 3 }
fractures:
  joints:
    where:
      - { y: 3, x: [0, 12] }
      - { y: 7, x: [3, 20] }
      - { x: 5, y: [1, 9] }
      - { x: 10, y: [2, 8] }
      - { y: 5, x: [10, 14] }
    aperture: 1 mm
    porosity: 0.8
    permeability: 200 D
    relperm: { model: corey, wetting: 1.5, nonwetting: 1.5 }
    capillary: { model: van-genuchten, scale: 3 kPa, n: 3 }
  fault:
    where: { x: 16, y: [0, 6] }
    aperture: 5 cm
    porosity: 0.1
    permeability: 0.001 mD
    normalPermeability: 0.001 mD
    relperm: { model: corey, wetting: 3, nonwetting: 2 }
    capillary: { model: van-genuchten, scale: 300 kPa, n: 3 }
initial:
  - { saturation: 0.15 }
  - { where: { rock: joints }, saturation: 0 }
  - { where: { rock: fault }, saturation: 0.9 }
boundaries:
  inlet: { where: { side: xmin }, pressure: 12 bar, saturation: 0.8 }
  outlet: { where: { side: xmax }, pressure: 10 bar, phase: nonwetting }
time: { end: 200 day }
output: { every: 20 day }
