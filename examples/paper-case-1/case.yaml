# The paper's test case 1: gas diffuses from one rock into another, on 48,000 tetrahedra.
version: 1
mesh:
  box: { size: [1, 1, 1], cells: [20, 20, 20], element: simplex }
gravity: [0, 0, 0]
fluids:
  wetting: { density: 1000, viscosity: 0.3 cP }
  nonwetting: { density: 100, viscosity: 0.02 cP }
rocks:
  rock1:
    porosity: 0.25
    permeability: 1 D
    relperm: { model: van-genuchten, n: 2.8 }
    capillary: { model: van-genuchten, scale: 4.47 psi, n: 2.8 }
  # With the paper's 3.52 psi, gas gathers in rock 2. The ratio of its two factors α gives 6.26 psi, which holds gas back.
  rock2:
    where: { x: [0.5, 1] }
    porosity: 0.25
    permeability: 1 D
    relperm: { model: van-genuchten, n: 2.8 }
    capillary: { model: van-genuchten, scale: 3.52 psi, n: 2.8 }
initial:
  - { saturation: 1 }
  - { where: { x: [0, 0.45] }, saturation: 0.05 }
boundaries:
  inlet: { where: { side: xmin }, saturation: 0.03 }
  outlet: { where: { side: xmax }, saturation: previous }
time: { end: 250, step: 5 }
output: { times: [83, 113] }
solver:
  scheme: split
  diffusion: newton-gmres-preconditioned
  # The paper's diffusionFlux is rt0, which takes the saturation a little out of its range.
  diffusionFlux: bounded
  withoutAdvection: [rock1, rock2]
