import { describe, expect, test } from "vitest";
import { parse, print, printRelations } from "./print.js";

const equation = (text, names) => printRelations(parse(text, names).equations);
const conditions = (text, equations = "y'' = 0", names = {}) =>
  printRelations(parse(equations, { ...names, conditions: text }).conditions);
const NAMES = { constants: "a b k L A ω", define: { EI: "1 + x", c: "2*pi" }, curves: "q" };
const expression = (text) => print(parse("y'' = Y'", NAMES).expression(text, "a test"));

describe("a second derivative", () => {
  // biome-ignore format: one family a line
  test.each([
    "y''", "y’’", "y‘’", "y′′", "y″", 'y"', "y”", "y´´", "yʹʹ", "y' '", "𝑦″",
    "d2y/dx2", "d^2y/dx^2", "d²y/dx²", "d^2 y / d x^2", "d**2y/dx**2", "(d^2y)/(dx^2)", "∂²y/∂x²", "d^2(y)/dx^2", "𝑑²𝑦/𝑑𝑥²",
    "d/dx d/dx y", "d^2/dx^2 y", "d²/dx² (y)", "d/dx(dy/dx)", "d/dx dy/dx", "(d/dx)(y')", "dy'/dx", "d/dx[y']",
    "diff(y, x, 2)", "diff(y, 2)", "diff(y, x, x)", "diff(y, x$2)", "diff(y, [x$2])", "diff(diff(y))", "sympy.diff(y, x, 2)",
    "Derivative(y, (x, 2))", "y.diff(x, 2)", "y.diff(x).diff(x)", "D[y, {x, 2}]", "Derivative[2][y]",
    "D2y", "D^2 y", "D²y", "(D@@2)(y)", "D(D(y))",
    String.raw`\frac{d^{2}y}{dx^{2}}`, String.raw`\dfrac{\mathrm{d}^2 y}{\mathrm{d}x^2}`, String.raw`\frac{{\rm d}^2y}{{\rm d}x^2}`,
    String.raw`\frac{d}{dx}\left(\frac{dy}{dx}\right)`, String.raw`\frac{\partial^2 y}{\partial x^2}`,
    String.raw`y^{\prime\prime}`, "y^{''}", "{y}''", "y^{(2)}", "y⁽²⁾", "y^(2)", "y^(ii)", "y^{II}",
    "ÿ", "y\u0308", String.raw`\ddot{y}`, String.raw`\ddot y`, String.raw`\dot{\dot{\mathbf{y}}}`,
  ])("may be written %s", (text) => {
    expect(equation(`${text} = y`)).toBe("y'' = y");
  });

  // biome-ignore format: one family a line
  test.each([
    "y''(x)", "y''[x]", "d^2y(x)/dx^2", "d^2/dx^2 y(x)", "diff(y(x), x$2)", "y(x).diff(x, 2)", "D[y[x], {x, 2}]", "y^(2)(x)",
    String.raw`\frac{d^{2}}{d x^{2}} y{\left(x \right)}`,
  ])("may carry its argument, as in %s", (text) => {
    expect(equation(`${text} = 1`)).toBe("y''@{x} = 1");
  });

  test("can be a transpose only where it is written with primes", () => {
    const written = ["y''", "ÿ", "d2y/dx2"].map((text) => parse(text).equations[0].sides[0].written);
    expect(written).toEqual(["primes", "other", "other"]);
  });
});

test.each([
  ["y‴ + y⁗ = 0", "(y''' + y'''') = 0"],
  ["y^(iv) + y'' = 0", "(y'''' + y'') = 0"],
  ["y^{(4)} + y'' = 0", "(y'''' + y'') = 0"],
  ["y^(4) + y^(2) = y^2 + x^(2)", "(y'''' + y'') = ((y^2) + (x^2))"],
  ["y' = y^(3/2) + y^(-1) + y^(k)", "y' = ((y^(3/2)) + (y^(-1)) + (y^k))"],
  ["20x^4y'''' + 6xy' = 0", "(((20*(x^4))*y'''') + ((6*x)*y')) = 0"],
  ["d^2/dx^2 (k d^2y/dx^2) = 1", "(k*y'')'' = 1"],
  ["kdy/dx = xdy/dx", "(k*y') = (x*y')"],
  ["kÿ + kẏ = y", "((k*y'') + (k*y')) = y"],
  ["(dy/dx)^2 = (dy/dx)(1 + x)", "(y'^2) = (y'*(1 + x))"],
  ["[(1 - x^2) y']' = 0", "((1 - (x^2))*y')' = 0"],
  ["D2y + 2Dy = 0", "(y'' + (2*y')) = 0"],
  ["Eq(y(x).diff(x), -y(x))", "y'@{x} = (-y@{x})"],
  ["y'[x] == Sin[Pi x] y[x]", "y'@{x} = (sin((PI*x))*y@{x})"],
  [String.raw`$y^{\prime 2} = 1$.`, "(y'^2) = 1"],
  [String.raw`\dot{u}_1 = u_{2}, u_2' = u₁`, "u_1' = u_2; u_2' = u_1"],
  [String.raw`\begin{cases} u' &= v \\ v' &= u \end{cases}`, "u' = v; v' = u"],
  ["y' = x == 1 ? 1 : 0", "y' = ((x == 1) ? 1 : 0)"],
  ["y' == x == 1 ? 1 : 0", "y' = ((x == 1) ? 1 : 0)"],
  ["y'' + y", "(y'' + y)"],
  ["y'' = 1 +\n x\n - y", "y'' = (1 + x - y)"],
  ["u' = v\r\n-v' = u", "u' = v; (-v') = u"],
])("the equation %s reads as %s", (text, tree) => {
  expect(equation(text, { constants: "k" })).toBe(tree);
});

test.each([
  ["2**3**k", "(2^(3^k))"],
  ["-a^2", "(-(a^2))"],
  ["a − b × k · 2 ÷ L", "(a - (((b*k)*2)/L))"],
  ["a\u00a0+\u2009b", "(a + b)"],
  ["x² + x⁻¹ + e⁻ˣ", "((x^2) + (x^(-1)) + (EULER^(-x)))"],
  ["1e−3 + .5 + 2. + ½", "(0.001 + 0.5 + 2 + 0.5)"],
  ["2e - 2e-1", "((2*EULER) - 0.2)"],
  ["2.*Y ./ A.^2", "((2 .* Y) ./ (A .^ 2))"],
  ["1j + 2.5i", "(1j + (2.5*1j))"],
  ["np.sin(x) + Math.PI + math.e + Math.E", "(sin(x) + PI + EULER + EULER)"],
  ["ln(x) + arcsin(x) + ArcTan[x] + arsinh(x) + sgn(x)", "(log(x) + asin(x) + atan(x) + asinh(x) + sign(x))"],
  ["Log[2, x] + log(x, 2) + log_{10} x", "(log(x, 2) + log(x, 2) + log10(x))"],
  ["Heaviside(x) + DiracDelta(x, 2) + δ(x)", "(heaviside(x) + delta(x, 2) + delta(x))"],
  ["delta'(x - a)", "delta((x - a), 1)"],
  ["delta(x - a)'", "delta((x - a))'"],
  ["|y| y' + |a - |b||", "((abs(y)*y') + abs((a - abs(b))))"],
  ["||Y|| + ‖Y‖", "(norm(Y) + norm(Y))"],
  ["sin x cos x", "(sin(x)*cos(x))"],
  ["sin 2x + cos ω x + sin x^2", "(sin((2*x)) + cos((ω*x)) + sin((x^2)))"],
  ["sin^2(x) + sin^2 x + sin²x + sin(x)^2", "((sin(x)^2) + (sin(x)^2) + (sin(x)^2) + (sin(x)^2))"],
  ["ysinx + ln|x| + √x", "((y*sin(x)) + log(abs(x)) + sqrt(x))"],
  ["sin x / cos x", "(sin(x)/cos(x))"],
  ["k(y - 1)^2", "(k*((y - 1)^2))"],
  ["x(1 - x)", "(x*(1 - x))"],
  ["y(1 - y)", "(y*(1 - y))"],
  ["y'(1 - y)^2", "(y'*((1 - y)^2))"],
  ["c(x - 1) + c(x)", "((c*(x - 1)) + c@{x})"],
  ["EI(L/2) + q(x) + (EI y'')'(L)", "(EI@{(L/2)} + q@{x} + (EI*y'')'@{L})"],
  ["1/2 y + 1/2(a + b)", "(((1/2)*y) + ((1/2)*(a + b)))"],
  ["2πx + xe^x + iωx", "(((2*PI)*x) + (x*(EULER^x)) + ((1j*ω)*x))"],
  ["e^x y + e^(2x) + x^k y", "(((EULER^x)*y) + (EULER^(2*x)) + ((x^k)*y))"],
  [String.raw`omega + \omega + ω`, "(ω + ω + ω)"],
  [String.raw`\frac{a}{2 b} \cdot \sqrt{x} + \sqrt[3]{x}`, "(((a/(2*b))*sqrt(x)) + cbrt(x))"],
  [String.raw`\sqrt[4]{x}\,\sin\left(x\right)`, "((x^(1/4))*sin(x))"],
  [String.raw`\begin{pmatrix} 0 & a b \\ -1 & 0 \end{pmatrix}`, "[[0, (a*b)], [(-1), 0]]"],
  ["A'*Y + A'(A + A)", "((A'*Y) + (A'*(A + A)))"],
  ["[1, 2; 3, 4] + [[1,2],[3,4]]", "([[1, 2], [3, 4]] + [[1, 2], [3, 4]])"],
  ["[[1], [2]] + [1; 2]", "([[1], [2]] + [[1], [2]])"],
  ["k[1 - y] + x[1 + a]", "((k*(1 - y)) + (x*(1 + a)))"],
  ["Y[1, 2] + Y[:, 2:3] + Y[2:end, 1]", "(Y[1, 2] + Y[:, 2:3] + Y[2:, 1])"],
  ["Y[1]'(0) + Y'(0)[1]", "(Y[1]'@{0} + Y'@{0}[1])"],
  ["map(Y, sin)", "map(Y, sin)"],
  ["0 < x ≤ 1 ? a : b", "(((0 < x) and (x <= 1)) ? a : b)"],
  ["x < 1 || not (x ≠ 2) && x ≥ 0", "((x < 1) or ((not (x != 2)) and (x >= 0)))"],
  ["x < 1 ? a : x < 2 ? b : k", "((x < 1) ? a : ((x < 2) ? b : k))"],
])("the expression %s reads as %s", (text, tree) => {
  expect(expression(text)).toBe(tree);
});

describe("conditions", () => {
  // biome-ignore format: one family a line
  test.each([
    "y'(0)", "y′(0)", "y' (0)", "ẏ(0)", "(y')(0)", "y'(x=0)", "y^(1)(0)",
    "dy/dx(0)", "dy(0)/dx", "(dy/dx)(0)", String.raw`\left.\frac{dy}{dx}\right|_{x=0}`, "y'|_0",
    "Dy(0)", "D(y)(0)", "(D@@1)(y)(0)", "y.diff(x).subs(x, 0)",
  ])("give a slope at a point as %s", (text) => {
    expect(conditions(`${text} = 1`)).toBe("y'@{0} = 1");
  });

  test.each([
    "y(0) = 0, y(1) = 1",
    "y(0)=0,y(1)=1",
    "y(0) = 0; y(1) = 1;",
    "y(0) = 0\n\ny(1) = 1\n",
    "y(0) = 0 and y(1) = 1",
    "{y(0) == 0, y(1) == 1}",
    "[Eq(y(0), 0), Eq(y(1), 1)]",
  ])("come several to a string, as in %j", (text) => {
    expect(conditions(text)).toBe("y@{0} = 0; y@{1} = 1");
  });

  test("chain their equals signs", () => {
    expect(conditions("y(0) = y'(0) = 0")).toBe("y@{0} = y'@{0} = 0");
  });

  test("take points in square brackets only if the equations do", () => {
    expect(conditions("y[1] == 0", "y'[x] == 1")).toBe("y@{1} = 0");
    expect(conditions("y[1](0) == 0", "y' == 1")).toBe("y[1]@{0} = 0");
  });
});

test("every node points at its own text", () => {
  const text = "y′′ = −(k + 1)·sin(2x)";
  const [left, right] = parse(text, { constants: "k" }).equations[0].sides;
  const nodes = [left, right, right.left, right.right, right.right.args[0]];
  const quoted = nodes.map(({ span }) => span.text.slice(span.start, span.end));
  expect(quoted).toEqual(["y′′", "−(k + 1)·sin(2x)", "−(k + 1)", "sin(2x)", "2x"]);
});
