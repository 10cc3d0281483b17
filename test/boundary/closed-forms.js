// Problems whose solutions are known in closed form. `exact` maps each quantity that is checked to its function.
// Those called Cash are from Cash and Mazzia's test set for singularly perturbed problems.
const { abs, cos, cosh, exp, log, log1p, PI, sin, sinh, sqrt, tan, tanh } = Math;

/** By its series in exp(-x^2) x^(2n+1), which has no cancellation. */
export function erf(x) {
  if (abs(x) > 6) return Math.sign(x);
  let sum = 0;
  for (let n = 0, term = x; n < 200; n++, term *= (2 * x * x) / (2 * n + 1)) sum += term;
  return (2 / sqrt(PI)) * exp(-x * x) * sum;
}

const logCosh = (x) => abs(x) + log1p(exp(-2 * abs(x))) - Math.LN2;

/** The equation with the values of y at both ends. */
function dirichlet(equations, interval, parameters, y, slope) {
  const [a, b] = interval;
  const conditions = [`y(${a}) = ${y(a)}`, `y(${b}) = ${y(b)}`];
  return { problem: { equations, conditions, interval, parameters }, exact: { y, "y'": slope } };
}

/** A smooth part cos(pi x), and layers of width sqrt(eps) at the ends. */
function reaction(eps, left, right) {
  const r = 1 / sqrt(eps);
  return dirichlet(
    "eps*y'' - y = -(eps*pi^2 + 1)*cos(pi*x)",
    [-1, 1],
    { eps },
    (x) => cos(PI * x) + left * exp(-r * (x + 1)) + right * exp(r * (x - 1)),
    (x) => -PI * sin(PI * x) - r * left * exp(-r * (x + 1)) + r * right * exp(r * (x - 1)),
  );
}

const wave = [(x) => cos(PI * x), (x) => -PI * sin(PI * x)];
const shock = (eps, x) => erf(x / sqrt(2 * eps));
const bell = (eps, x) => sqrt(2 / (PI * eps)) * exp((-x * x) / (2 * eps));

// biome-ignore format: a table
export const CASH = {
  1: (eps) => dirichlet("eps*y'' - y = 0", [0, 1], { eps }, (x) => exp(-x / sqrt(eps)), (x) => -exp(-x / sqrt(eps)) / sqrt(eps)),
  2: (eps) => dirichlet("eps*y'' - y' = 0", [0, 1], { eps }, (x) => 1 - exp((x - 1) / eps), (x) => -exp((x - 1) / eps) / eps),
  3: (eps) => dirichlet("eps*y'' + (2 + cos(pi*x))*y' - y = -(1 + eps*pi^2)*cos(pi*x) - (2 + cos(pi*x))*pi*sin(pi*x)", [-1, 1], { eps }, ...wave),
  4: (eps) => dirichlet("eps*y'' + y' - (1 + eps)*y = 0", [-1, 1], { eps },
    (x) => exp(x - 1) + exp((-(1 + eps) * (1 + x)) / eps), (x) => exp(x - 1) - ((1 + eps) / eps) * exp((-(1 + eps) * (1 + x)) / eps)),
  5: (eps) => dirichlet("eps*y'' - x*y' - y = -(1 + eps*pi^2)*cos(pi*x) + pi*x*sin(pi*x)", [-1, 1], { eps }, ...wave),
  6: (eps) => dirichlet("eps*y'' + x*y' = -eps*pi^2*cos(pi*x) - pi*x*sin(pi*x)", [-1, 1], { eps },
    (x) => wave[0](x) + shock(eps, x), (x) => wave[1](x) + bell(eps, x)),
  7: (eps) => dirichlet("eps*y'' + x*y' - y = -(1 + eps*pi^2)*cos(pi*x) - pi*x*sin(pi*x)", [-1, 1], { eps },
    (x) => wave[0](x) + x + x * shock(eps, x) + eps * bell(eps, x), (x) => wave[1](x) + 1 + shock(eps, x)),
  8: (eps) => dirichlet("eps*y'' + y' = 0", [0, 1], { eps }, (x) => 2 - exp(-x / eps), (x) => exp(-x / eps) / eps),
  9: (eps) => dirichlet("(eps + x^2)*y'' + 4*x*y' + 2*y = 0", [-1, 1], { eps }, (x) => 1 / (eps + x * x), (x) => (-2 * x) / (eps + x * x) ** 2),
  10: (eps) => dirichlet("eps*y'' + x*y' = 0", [-1, 1], { eps }, (x) => 1 + shock(eps, x), (x) => bell(eps, x)),
  11: (eps) => reaction(eps, 0, 0),
  12: (eps) => reaction(eps, 0, 1),
  13: (eps) => reaction(eps, 1, 0),
  14: (eps) => reaction(eps, 1, 1),
  16: (eps) => dirichlet("eps^2*y'' + pi^2*y/4 = 0", [0, 1], { eps }, (x) => sin((PI * x) / (2 * eps)), (x) => (PI / (2 * eps)) * cos((PI * x) / (2 * eps))),
  17: (eps) => dirichlet("y'' = -3*eps*y/(eps + x^2)^2", [-0.1, 0.1], { eps }, (x) => x / sqrt(eps + x * x), (x) => eps / (eps + x * x) ** 1.5),
  18: (eps) => dirichlet("eps*y'' = -y'", [0, 1], { eps }, (x) => exp(-x / eps), (x) => -exp(-x / eps) / eps),
  20: (eps) => dirichlet("eps*y'' + (y')^2 = 1", [0, 1], { eps }, (x) => 1 + eps * logCosh((x - 0.745) / eps), (x) => tanh((x - 0.745) / eps)),
  21: (eps) => dirichlet("eps*y'' = y + y^2 - exp(-2*x/sqrt(eps))", [0, 1], { eps }, (x) => exp(-x / sqrt(eps)), (x) => -exp(-x / sqrt(eps)) / sqrt(eps)),
};

const derivatives = (...functions) => Object.fromEntries(functions.map((f, d) => [`y${"'".repeat(d)}`, f]));
const entry = (equations, conditions, interval, exact, rest) => ({
  problem: { equations, conditions, interval, ...rest },
  exact,
});

// biome-ignore format: a table
export const PAPER = [
  entry("y'''' - 3*y'' - 4*y = 4*cosh(1)", "y(0) = 0, y'(0) = -2*sinh(1), y(1) = 0, y'(1) = 2*sinh(1)", [0, 1],
    derivatives((x) => cosh(2 * x - 1) - cosh(1), (x) => 2 * sinh(2 * x - 1), (x) => 4 * cosh(2 * x - 1), (x) => 8 * sinh(2 * x - 1))),
  entry("y'''' - 3*y'' - 4*y = -6*exp(-x)", "y(0) = 1, y'(0) = -1, y(1) = exp(-1), y'(1) = -exp(-1)", [0, 1],
    derivatives((x) => exp(-x), (x) => -exp(-x), (x) => exp(-x), (x) => -exp(-x))),
  entry("y'''' - x*y'' + sin(x)*y = 24/(x+3)^5 - 2*x/(x+3)^3 + sin(x)/(x+3)", "y(0) = 1/3, y'(0) = -1/9, y(1) = 1/4, y'(1) = -1/16", [0, 1],
    derivatives((x) => 1 / (x + 3), (x) => -1 / (x + 3) ** 2, (x) => 2 / (x + 3) ** 3, (x) => -6 / (x + 3) ** 4)),
];

/** A simply supported beam under a load q sin(pi x / L). */
export function sineBeam(EI, L, q) {
  const k = PI / L;
  const size = q / (EI * k ** 4);
  const exact = derivatives(...[0, 1, 2, 3].map((d) => (x) => size * k ** d * sin(k * x + (d * PI) / 2)));
  return entry("EI*y'''' = q*sin(pi*x/L)", "y(0) = y''(0) = 0, y(L) = y''(L) = 0", [0, "L"], exact, {
    parameters: { EI, L, q },
  });
}

/** A string under a bell-shaped load of width w at c. */
function narrowLoad(c, w) {
  const slope = (x) => 0.5 * sqrt(PI) * erf((x - c) / w);
  const y = (x) => (x - c) * slope(x) + 0.5 * w * exp(-(((x - c) / w) ** 2));
  return dirichlet("y'' = exp(-((x - c)/w)^2)/w", [0, 1], { c, w }, y, slope);
}

/** The same with a load that has algebraic tails. */
function lorentzLoad(c, w) {
  const y = (x) => (x - c) * Math.atan((x - c) / w) - 0.5 * w * log(w * w + (x - c) ** 2);
  return dirichlet("y'' = w/(w^2 + (x - c)^2)", [0, 1], { c, w }, y, (x) => Math.atan((x - c) / w));
}

/** Bratu's problem, at the factor c that gives y'(0) = theta tanh(theta / 4). Its fold is at theta = 4.7987. */
export function bratu(theta) {
  const c = theta ** 2 / (2 * cosh(theta / 4) ** 2);
  const y = (x) => 2 * (logCosh(theta / 4) - logCosh(((x - 0.5) * theta) / 2));
  return dirichlet("y'' + c*exp(y) = 0", [0, 1], { c }, y, (x) => -theta * tanh(((x - 0.5) * theta) / 2));
}

const turn = (angle, size = 1) => ({ re: size * cos(angle), im: size * sin(angle) });

// biome-ignore format: a table
export const ASSORTED = {
  "a steel beam in SI units": sineBeam(2.1e11 * 8.4e-5, 12, 2.5e4),
  "a micro-beam in SI units": sineBeam(1.7e11 * 1e-24, 2e-4, 1e-3),
  "a nanotube in SI units": sineBeam(1e-26, 1e-8, 1e-5),
  "a plate of the Earth's crust in SI units": sineBeam(1e23, 1e6, 3e7),
  "a load of width 1e-5": narrowLoad(0.3217, 1e-5),
  "a load of width 1e-4 with algebraic tails": lorentzLoad(0.3217, 1e-4),
  "Bratu's problem": bratu(1.5),
  "Bratu's problem near its fold": bratu(4.6),
  "a rail on an elastic bed": entry("y'''' + 4*b^4*y = 0", "y(0) = 1, y'(0) = 0, y(1) = y'(1) = 0", [0, 1],
    derivatives((x) => exp(-300 * x) * (cos(300 * x) + sin(300 * x)), (x) => -600 * exp(-300 * x) * sin(300 * x),
      (x) => 1.8e5 * exp(-300 * x) * (sin(300 * x) - cos(300 * x)), (x) => 1.08e8 * exp(-300 * x) * cos(300 * x)), { parameters: { b: 300 } }),
  "a taut cable with a little stiffness": entry("1e-8*y'''' = y''", "y(0) = 1e-4, y'(0) = 0, y(1) = y'(1) = 1", [0, 1],
    derivatives((x) => x + 1e-4 * exp(-1e4 * x), (x) => 1 - exp(-1e4 * x), (x) => 1e4 * exp(-1e4 * x), (x) => -1e8 * exp(-1e4 * x))),
  "fifty waves": entry("y'' + 99225*y = 0", "y(0) = 0, y'(1) = 315*cos(315)", [0, 1], derivatives((x) => sin(315 * x), (x) => 315 * cos(315 * x))),
  "a quick load": entry("y'' = -250000*sin(500*x)", "y(0) = 0, y(1) = sin(500)", [0, 1], derivatives((x) => sin(500 * x), (x) => 500 * cos(500 * x))),
  "a sphere with 2/x at its centre": entry("y'' + 2/x*y' = 25*y", "y'(0) = 0, y(1) = sinh(5)/5", [0, 1], { y: (x) => (x > 0 ? sinh(5 * x) / (5 * x) : 1) }),
  "Emden's equation": entry("y'' + 2/x*y' + y^5 = 0", "y'(0) = 0, y(1) = sqrt(3/4)", [0, 1],
    derivatives((x) => (1 + (x * x) / 3) ** -0.5, (x) => (-x / 3) * (1 + (x * x) / 3) ** -1.5)),
  "a sphere with its centre on the right": entry("y'' + 2/x*y' = 25*y", "y(-1) = sinh(5)/5, y'(0) = 0", [-1, 0], { y: (x) => (x < 0 ? sinh(5 * x) / (5 * x) : 1) }),
  "Legendre's operator, singular at both ends": entry("((1 - x^2)*y')' + 3*y = x^2", ["3*y(1) - 2*y'(1) = 1", "3*y(-1) + 2*y'(-1) = 1"], [-1, 1],
    derivatives((x) => 2 / 9 - (x * x) / 3, (x) => (-2 * x) / 3)),
  "a clamped circular plate": entry("y'''' + 2/x*y''' - y''/x^2 + y'/x^3 = 64", "y'(0) = y'''(0) = 0, y(1) = y'(1) = 0", [0, 1],
    derivatives((x) => (1 - x * x) ** 2, (x) => 4 * x ** 3 - 4 * x, (x) => 12 * x * x - 4, (x) => 24 * x)),
  "a power 3/2 at an end": entry("y'' = 0.75/sqrt(x)", "y(0) = 0, y(1) = 1", [0, 1], derivatives((x) => x ** 1.5, (x) => 1.5 * sqrt(x))),
  "an interval far from zero": entry("y'' + y = 0", "y(1000) = 0, y(1001) = sin(1)", [1000, 1001], derivatives((x) => sin(x - 1000), (x) => cos(x - 1000))),
  "a long decay": entry("y'' = y", "y(0) = 1, y(10000) = 0", [0, 1e4], derivatives((x) => exp(-x), (x) => -exp(-x))),
  "growth over forty orders": entry("y'' = y", "y(0) = 1, y'(100) = exp(100)", [0, 100], derivatives(exp, exp)),
  "a small ripple on a large mean": entry("y'' - y = -1000 - 2*sin(x)", "y(0) = 1000, y(3) = 1000 + sin(3)", [0, 3], { y: (x) => 1000 + sin(x) }),
  "periodic conditions": entry("y'' - (2 + cos(x))*y = (cos(x)^2 - sin(x) - 2 - cos(x))*exp(sin(x))", "y(0) = y(2*pi), y'(0) = y'(2*pi)", [0, "2*pi"],
    derivatives((x) => exp(sin(x)), (x) => cos(x) * exp(sin(x)))),
  "a periodic Duffing oscillator": entry("y'' + y' + 4*y + y^3 = 3*cos(x) - sin(x) + cos(x)^3", "y(0) = y(2*pi), y'(0) = y'(2*pi)", [0, "2*pi"], derivatives(cos, (x) => -sin(x))),
  "a condition on three points": entry("y''' + y' = 0", "y(0) = 0, y(0.5) + y(1.5) - 2*y(2) = sin(0.5) + sin(1.5) - 2*sin(2), y'(1) = cos(1)", [0, 2], derivatives(sin, cos, (x) => -sin(x))),
  "conditions at inner points alone": entry("y'' = y", "y(0.3) = exp(0.3), y(0.7) = exp(0.7)", [-1, 2], derivatives(exp, exp)),
  "a first-order equation": entry("y' = 1 + y^2", "y(0) + y(1) = tan(1)", [0, 1], { y: tan }),
  "an eighth-order equation": entry("y'''''''' = 256*y", "y(0) = 0, y'(0) = 2, y''(0) = 0, y'''(0) = -8, y(2) = sin(4), y'(2) = 2*cos(4), y''(2) = -4*sin(4), y'''(2) = -8*cos(4)", [0, 2],
    derivatives(...[0, 1, 2, 3, 4, 5].map((d) => (x) => 2 ** d * sin(2 * x + (d * PI) / 2)))),
  "mixed orders in unlike units": entry(["y''' = -1e-9*u", "u' = 1e9*y''", "v'' = 1e-12*y"], "y(0) = 0, y'(0) = 1, y(2) = sin(2), u(0) = 1e9, v(0) = 0, v(2) = -1e-12*sin(2)", [0, 2],
    { y: sin, "y'": cos, u: (x) => 1e9 * cos(x), v: (x) => -1e-12 * sin(x) }),
  "a complex wave": entry("y'' + 400*y = 0", "y(0) = 1, y'(1) = 20*i*y(1)", [0, 1], { y: (x) => turn(20 * x), "y'": (x) => turn(20 * x + PI / 2, 20) }),
  "a complex cubic equation": entry("y'' + 5*y - y^2*conj(y) = 0", "y(0) = 1, y'(0.5) = 2*i*exp(i)", [0, 0.5], { y: (x) => turn(2 * x) }, { guess: { y: "exp(1.5*i*x)" } }),
  "a vector unknown": entry("y'' = A*y", "y(0) = [2, 0], y(1) = [cos(1) + exp(3), cos(1) - exp(3)]", [0, 1],
    { y: (x) => [cos(x) + exp(3 * x), cos(x) - exp(3 * x)] }, { parameters: { A: [[4, -5], [-5, 4]] } }),
  "a nonlinear matrix unknown": entry("Y'' = 2*Y^3", "Y(0) = [[1, -1], [0, 1]], Y(1) = [[1/2, -1/4], [0, 1/2]]", [0, 1], { Y: (x) => [[1 / (1 + x), -1 / (1 + x) ** 2], [0, 1 / (1 + x)]] }),
  "an unknown frequency": entry("y'' + w^2*y = 0", "y(0) = 0, y'(0) = 1, y(1) = 0", [0, 1], { y: (x) => sin(PI * x) / PI, w: () => PI }, { unknownParameters: { w: 3 }, guess: { y: "x*(1 - x)" } }),
  "a Ginzburg-Landau wall": entry("y'' + y - y^3 = 0", "y(0) = 0, y(40) = 1", [0, 40], derivatives((x) => tanh(x / sqrt(2)), (x) => sqrt(0.5) / cosh(x / sqrt(2)) ** 2)),
  "a switch on the solution": entry("y'' = y > 0 ? 2 : 0", "y(0) = -0.3, y(1) = 1.19", [0, 1], derivatives((x) => x - 0.3 + Math.max(0, x - 0.3) ** 2, (x) => 1 + 2 * Math.max(0, x - 0.3))),
  "a kink on the solution": entry("y'' + abs(y) = 0", "y(0) = -sinh(0.7), y(2) = sin(1.3)", [0, 2], derivatives((x) => (x < 0.7 ? sinh : sin)(x - 0.7), (x) => (x < 0.7 ? cosh : cos)(x - 0.7))),
  "a hanging chain": entry("y'' = sqrt(1 + (y')^2)", "y(-2) = cosh(2), y(3) = cosh(3)", [-2, 3], derivatives(cosh, sinh)),
  "a logarithm of the solution": entry("y'' = y*log(y)/x + (y')^2/y - y", "y(1) = exp(1), y(2) = exp(2)", [1, 2], derivatives(exp, exp)),
};
