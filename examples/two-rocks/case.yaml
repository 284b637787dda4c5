# Water floods a sand and soaks sideways into the tighter silt beside it.
version: 1
mesh:
  box: { size: [20 m, 10 m], cells: [80, 40] }
fluids:
  wetting: { density: 1000, viscosity: 1 cP }
  nonwetting: { density: 800, viscosity: 3 cP }
rocks:
  sand:
    porosity: 0.25
    permeability: 500 mD
    residual: { wetting: 0.1, nonwetting: 0.1 }
    relperm: { model: brooks-corey, lambda: 2 }
    capillary: { model: brooks-corey, entry: 4 kPa, lambda: 2 }
  silt:
    where: { y: [5 m, 10 m] }
    porosity: 0.2
    permeability: 50 mD
    residual: { wetting: 0.1, nonwetting: 0.1 }
    relperm: { model: brooks-corey, lambda: 2 }
    capillary: { model: brooks-corey, entry: 10 kPa, lambda: 2 }
initial:
  - { saturation: 0.116 }
  - { where: { rock: silt }, saturation: 0.2 }
boundaries:
  inlet: { where: { side: xmin }, pressure: 1.5 bar, saturation: 0.9 }
  outlet: { where: { side: xmax }, pressure: 1 bar, phase: nonwetting }
time: { end: 100 day }
output: { every: 10 day }
