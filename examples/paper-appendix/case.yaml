# The paper's appendix: a waterflood along a fracture that is a line between 800 triangles.
version: 1
mesh:
  box: { size: [1, 1], cells: [20, 20], element: simplex }
fluids:
  wetting: { density: 1000, viscosity: 0.3 cP }
  nonwetting: { density: 800, viscosity: 0.3 cP }
rocks:
  matrix:
    porosity: 0.1
    permeability: 1 mD
    relperm: { model: van-genuchten, n: 2.8 }
    capillary: { model: van-genuchten, leverett: 0.01, n: 2.8 }
fractures:
  fracture:
    where: { y: 0.5 }
    aperture: 0.01
    porosity: 0.3
    permeability: 100 mD
    relperm: { model: van-genuchten, n: 2.8 }
    capillary: { model: van-genuchten, leverett: 0.01, n: 2.8 }
initial:
  - { saturation: 0.05 }
  - { where: { rock: fracture }, saturation: 0.0021 }
boundaries:
  inlet: { where: { side: xmin }, pressure: 1 MPa, saturation: 1 }
  outlet: { where: { side: xmax }, pressure: 0, phase: nonwetting }
time: { end: 5000, step: 50, substeps: { matrix: 5, fracture: 20 } }
output: { times: [1000] }
solver:
  scheme: split
  formulation: global
  pressure: cg
  diffusion: newton-gmres
  timeCoupling: robin
