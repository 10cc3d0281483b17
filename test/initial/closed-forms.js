// Problems with closed forms. `steps` bounds the work at any tolerance, and `gain` the global error, in
// units of the tolerance.
const { atan, cos, cosh, exp, log, PI, sin, sinh, sqrt, tan, tanh } = Math;

const phase = (angle) => ({ re: cos(angle), im: sin(angle) });

/** The position on an ellipse of period 2 pi, from Kepler's equation. */
export function kepler(e, t) {
  let anomaly = t;
  for (let i = 0; i < 400; i++) anomaly = t + e * sin(anomaly);
  return [cos(anomaly) - e, sqrt(1 - e * e) * sin(anomaly)];
}

// biome-ignore format: a table
export const CLOSED_FORMS = [
  ["decay", "y' = -y", "y(0) = 1", [0, 20], (x) => exp(-x), 25],
  ["growth", "y' = y", "y(0) = 1", [0, 20], exp, 25],
  ["a cubic decay", "y' = -y^3/2", "y(0) = 1", [0, 20], (x) => 1 / sqrt(1 + x), 35],
  ["a periodic rate", "y' = y*cos(x)", "y(0) = 1", [0, 20], (x) => exp(sin(x)), 70],
  ["the logistic curve", "y' = y/4*(1 - y/20)", "y(0) = 1", [0, 20], (x) => 20 / (1 + 19 * exp(-x / 4)), 20],
  ["the tangent", "y' = 1 + y^2", "y(0) = 0", [0, 1.4], tan, 25],
  ["Runge's function", "y' = 5/(1 + 25*x^2)", "y(-1) = atan(-5)", [-1, 1], (x) => atan(5 * x), 45],
  ["a logarithm", "y' = exp(-y)", "y(0) = 0", [0, 100], (x) => log(1 + x), 50],
  ["a bell, from its middle", "y' = -2*x*y", "y(0) = 1", [-3, 4], (x) => exp(-x * x), 40],
  ["an oscillator", "y'' + y = 0", "y(0) = 0, y'(0) = 1", [0, 30], sin, 40],
  ["a damped oscillator", "2*y'' + 0.4*y' + 8.02*y = 0", "y(0) = 1, y'(0) = -0.1", [0, 20],
    (x) => exp(-x / 10) * cos(2 * x), 50],
  ["resonance from rest", "y'' + y = cos(x)", "y(0) = y'(0) = 0", [0, 20], (x) => (x * sin(x)) / 2, 35],
  ["a chirp", "x*y'' - y' + 4*x^3*y = 0", "y(1) = sin(1), y'(1) = 2*cos(1)", [1, 6], (x) => sin(x * x), 70],
  ["a catenary, backward", "y'' = sqrt(1 + y'^2)", "y(2) = cosh(2), y'(2) = sinh(2)", [-2, 2], cosh, 30],
  ["order 3", "y''' + y'' + y' + y = 0", "y(0) = 2, y'(0) = -1, y''(0) = 0", [0, 15], (x) => exp(-x) + cos(x), 25],
  ["order 4", "y'''' = y", "y(0) = y'(0) = y''(0) = 0, y'''(0) = 2", [0, 10], (x) => sinh(x) - sin(x), 15],
  ["order 6", "y'''''' = -y", "y(0) = y''''(0) = 1, y''(0) = -1, y'(0) = y'''(0) = y'''''(0) = 0", [0, 3], cos, 8],
  ["mixed orders", ["u'' = -v", "v' = u'"], "u(0) = v(0) = 0, u'(0) = 1", [0, 10], sin, 20],
  ["coupled highest derivatives", ["2*u'' + v'' = -2*u - 4*v", "u'' + 3*v'' = -u - 12*v"],
    "u(0) = 1, u'(0) = v(0) = 0, v'(0) = 2", [0, 10], cos, 30],
  ["a complex phase", "i*z' = -2*x*z", "z(0) = 1", [0, 4], (x) => phase(x * x), 35],
  ["a complex cubic", "z' = i*z^2*conj(z)", "z(0) = 1", [0, 5], phase, 20],
  ["a mass matrix", "[2, 1; 1, 3]*u'' + [2, 4; 1, 12]*u = 0", "u(0) = [1, 0], u'(0) = [0, 2]", [0, 10],
    (x) => [cos(x), sin(2 * x)], 30],
  ["a rectangular matrix", "Y' = [0, 1; -1, 0]*Y", "Y(0) = [1, 0, 2; 0, 1, 0]", [0, 10],
    (x) => [[cos(x), sin(x), 2 * cos(x)], [-sin(x), cos(x), -2 * sin(x)]], 15],
  ["a matrix Riccati equation", "X' = [1, 0; 0, 4] - X*X", "X(0) = zeros(2, 2)", [0, 3],
    (x) => [[tanh(x), 0], [0, 2 * tanh(2 * x)]], 35],
  ["a spin", "i*U' = [0, 1; 1, 0]*U", "U(0) = identity(2)", [0, 10],
    (x) => [[cos(x), { re: 0, im: -sin(x) }], [{ re: 0, im: -sin(x) }, cos(x)]], 15],
  ["an orbit", "r'' = -r/norm(r)^3", "r(0) = [0.5, 0], r'(0) = [0, sqrt(3)]", [0, 2 * PI], (t) => kepler(0.5, t), 50, 10],
].map(([name, equations, conditions, interval, exact, steps, gain = 2]) =>
  ({ name, problem: { equations, conditions, interval }, exact, steps, gain }));
