// The arithmetic of hvpade.inference.PoleProblem, which the browser repeats in every frame.
// A pole is {energy, area}: its √s in GeV, and the ∫ R ds/s that it stands for.

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const minus = (a, factor, b) => a.map((value, i) => value - factor * b[i]);

function columnOf({ nodes, design, weight_per_area }, { energy }) {
  const shape = nodes.map((q2) => weight_per_area / (energy ** 2 + q2));
  return design.map((row) => dot(row, shape));
}

// Least squares by modified Gram–Schmidt; null if the columns are not independent.
function leastSquares(columns, target) {
  const [basis, triangle, along] = [[], [], []];
  let residual = target;
  for (let column of columns) {
    const size = Math.hypot(...column);
    const overlaps = basis.map((unit) => {
      const overlap = dot(unit, column);
      column = minus(column, overlap, unit);
      return overlap;
    });
    const left = Math.hypot(...column);
    if (left <= 1e-12 * size) return null;
    basis.push(column.map((value) => value / left));
    triangle.push([...overlaps, left]);
    along.push(dot(basis.at(-1), residual));
    residual = minus(residual, along.at(-1), basis.at(-1));
  }
  for (let j = columns.length - 1; j >= 0; j--) {
    along[j] /= triangle[j][j];
    for (let i = 0; i < j; i++) along[i] -= triangle[j][i] * along[j];
  }
  return { solution: along, misfit: dot(residual, residual) };
}

// The areas ≥ 0 of least χ². There are so few poles that every subset of them is tried.
function bestAreas(problem, poles) {
  const columns = poles.map((pole) => columnOf(problem, pole));
  let best = { used: [], solution: [], misfit: dot(problem.target, problem.target) };
  for (let subset = 1; subset < 2 ** poles.length; subset++) {
    const used = [...poles.keys()].filter((i) => subset & (1 << i));
    const found = leastSquares(used.map((i) => columns[i]), problem.target);
    if (found?.solution.every((area) => area >= 0) && found.misfit < best.misfit) {
      best = { used, ...found };
    }
  }
  return poles.map((_, i) => best.solution[best.used.indexOf(i)] ?? 0);
}

function chi2Of(problem, poles) {
  const subtract = (left, pole) => minus(left, pole.area, columnOf(problem, pole));
  const residual = poles.reduce(subtract, problem.target);
  return problem.rest + dot(residual, residual);
}

// y = 10⁵ Δα_had at t = −Q².
function yOf({ weight_per_area }, poles, q2) {
  const sum = poles.reduce((total, { energy, area }) => total + area / (energy ** 2 + q2), 0);
  return weight_per_area * q2 * sum;
}

function aMuOf(problem, poles) {
  const [nodes, weights] = problem.rule;
  return dot(weights, nodes.map((q2) => yOf(problem, poles, q2)));
}
