// An AssemblyScript module of your own, with Splinode's kernels compiled into it:
//   npx asc lyapunov.ts --outFile build/lyapunov.wasm --enable simd --bindings esm --optimize
import { kronecker, multiply, multiplyScratch, solveLinear } from "splinode/assembly/kernels";

/** The kernels take indices of doubles. The collector does not follow one, so keep the array in a variable. */
function addressOf(array: Float64Array): i32 {
  return (array.dataStart >> 3) as i32;
}

/** A B, for row-major matrices of n x n. */
export function product(a: Float64Array, b: Float64Array, n: i32): Float64Array {
  assert(a.length === n * n && b.length === n * n, "The matrices are not n x n.");
  const c = new Float64Array(n * n);
  const scratch = new Float64Array(multiplyScratch(n, n, n));
  multiply(addressOf(c), addressOf(a), addressOf(b), n, n, n, addressOf(scratch));
  return c;
}

/** Solves X - A X A^T = Q, which is (I - A kron A) vec X = vec Q. Returns null if that is singular. */
export function lyapunov(a: Float64Array, q: Float64Array, n: i32): Float64Array | null {
  const size = n * n;
  assert(a.length === size && q.length === size, "The matrices are not n x n.");
  const square = new Float64Array(size * size);
  kronecker(addressOf(square), addressOf(a), n, n, addressOf(a), n, n);

  const columns = size + 1;
  const system = new Float64Array(size * columns);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) system[i * columns + j] = (i === j ? 1 : 0) - square[i * size + j];
    system[i * columns + size] = q[i];
  }
  const scratch = new Float64Array(2 * size);
  if (!solveLinear(addressOf(system), size, columns, addressOf(scratch))) return null;

  const x = new Float64Array(size);
  for (let i = 0; i < size; i++) x[i] = system[i * columns + size];
  return x;
}
