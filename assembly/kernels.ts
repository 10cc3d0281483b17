// The part of the core that is promised to stay, for other AssemblyScript modules: "splinode/assembly/kernels".
// docs/embedding.md describes it.

export { kronecker, kroneckerComplex } from "./linalg/kronecker";
export { solveLinear } from "./linalg/lu";
export { multiply, multiplyComplex, multiplyScratch } from "./linalg/multiply";
export { sampleSpline } from "./spline/evaluate";
