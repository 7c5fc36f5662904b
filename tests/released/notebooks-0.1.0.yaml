# The code cells of the notebooks as released in 0.1.0. Users hold copies, so never edit these.
check_the_paper:
- |
  walks = 1_000_000
  seed = 1
  out = "build"
- |
  from functools import cache
  from itertools import count

  import numpy as np
  import pandas as pd
  from scipy.integrate import cumulative_trapezoid, quad

  import adaptwalk as aw
  from adaptwalk.agreement import Agreement
  from adaptwalk.plotting import Plot, whole_ticks
  from adaptwalk.theory import exponential, general, random_walk, uniform

  EXP, UNI, ALG = aw.Exponential(), aw.Uniform(), aw.Algebraic(6)
  rows, seeds, check = [], count(seed), Agreement()
- |
  def value(claim, paper, ours, error=0.0):
      off = abs(paper - ours) / abs(ours)
      verdict = (
          f"holds approximately ({off:.1%} off)" if off <= 0.5 else f"does not hold ({off:.0%} off)"
      )
      holds = off <= 0.005 or abs(paper - ours) <= 4 * error
      ours = f"{ours:.4g}" + (f" ± {error:.1g}" if error else "")
      rows.append((claim, f"{paper:.4g}", ours, "holds" if holds else verdict))


  def statement(claim, true, *evidence):
      ours = ", ".join(f"{number:.3g}" for number in evidence)
      rows.append((claim, "yes", ours, "holds" if true else "does not hold"))


  def formula(claim, printed, corrected, ours):
      right, mended = np.isclose([printed, corrected], ours, rtol=1e-5)
      verdict = "holds" if right else "misprint" if mended else "does not hold"
      rows.append(
          (claim, "undefined" if np.isnan(printed) else f"{printed:.4g}", f"{ours:.4g}", verdict)
      )
- |
  @cache
  def solved(p, L, kernel="exact", **options):
      return aw.solve(aw.Model(p, L, **options), kernel=kernel)


  def slope(p, of="mean_length", **options):
      """The growth with ln L, between L = 10⁹ and 10¹²."""
      short, long = (getattr(solved(p, L, **options), of) for L in (1e9, 1e12))
      return (long - short) / np.log(1e3)
- |
  for p, equation in (ALG, 22), (EXP, 23), (UNI, 25):
      value(
          f"Eq. {equation}: F_3 for {p}", general.mean_fitness(p, 3), solved(p, 1e12).mean_fitness[3]
      )

  J = np.arange(1, 12)
  close = [np.sum(solved(EXP, L).mean_fitness[J] > 0.95 * 2 * J) for L in (1e2, 1e4, 1e6)]
  statement(
      "F_J is good for more steps as L grows (steps within 5% at L = 10², 10⁴, 10⁶)",
      all(np.diff(close) > 0),
      *close,
  )
- |
  def mode(result, J, top):
      """The middle of the highest of 100 bins."""
      return (result.fitness_density(J, np.linspace(0, top, 101)).argmax() + 0.5) * top / 100


  humped = [ALG, EXP, aw.StretchedExponential(2), aw.Bounded(2)]
  modes = [mode(solved(p, 1000), 1, top=1 if p.tail_index < 0 else 5) for p in humped]
  inside = all(0.05 < m < top for m, top in zip(modes, [4.9, 4.9, 4.9, 0.98], strict=True))
  statement("P_1(f) has an inner peak (mode for δ = 6, γ = 1, γ = 2, ν = 2)", inside, *modes)
  rises = [
      np.diff(solved(aw.Bounded(nu), 1000).fitness_density(1, np.linspace(0, 1, 101))).min()
      for nu in (1, 0.5)
  ]
  statement(
      "P_1(f) only rises for ν ≤ 1 (least rise between bins, ν = 1, 0.5)", min(rises) > 0, *rises
  )
- |
  for p, top in (EXP, 12), (UNI, 1):
      edges = np.linspace(0, top, 25)
      blocks = aw.simulate(aw.Model(p, 1000, blocks=5), walks=walks, seed=next(seeds))
      seen = blocks.fitness_density(1, edges / 5) * np.diff(edges / 5)
      eq34 = [
          quad(lambda f, p=p: general.first_step_density(p, f, 1000), a, a + edges[1])[0]
          for a in edges[:-1]
      ]
      moved = np.abs(seen - eq34).sum() / 2
      survives = moved < 0.005 + 4 / np.sqrt(walks)
      statement(
          f"The shape of P_1(f) survives correlations, {p} (probability moved)", survives, moved
      )
- |
  value("Eq. 46: α for the exponential", 1 / 2, slope(EXP))
  value("Eq. 56: α for the uniform", 2 / 3, slope(UNI))
  for p, equation in (ALG, 30), (EXP, 31), (UNI, 32):
      rough = "" if p == EXP else ", which the paper calls inexact"
      value(
          f"Eq. {equation}: α for {p}{rough}", general.estimated_length(p, 10) / np.log(10), slope(p)
      )
  alphas = [slope(p) for p in (ALG, EXP, UNI)]
  statement("α: algebraic < exponential < bounded < 1", all(np.diff([*alphas, 1]) > 0), *alphas)
  value("The greedy walk takes e − 1 steps", np.e - 1, solved(EXP, 1e6, rule="greedy").mean_length)
  value(
      "δ → 1 gives the greedy walk (δ = 1.02)", np.e - 1, solved(aw.Algebraic(1.02), 1e6).mean_length
  )
  value("α = 1 for the random walk", 1, slope(EXP, rule="random"))
  value("ν → 0 gives the random walk (α at ν = 0.002)", 1, slope(aw.Bounded(0.002)))
- |
  def raw_mean(draw, pick, n=10_000):
      lengths = np.zeros(n)
      for i in range(n):
          f = 0
          while (fitter := (mutants := draw(50))[mutants > f]).size:
              f, lengths[i] = pick(fitter), lengths[i] + 1
      return lengths.mean(), lengths.std() / np.sqrt(n)


  rng = np.random.default_rng(next(seeds))
  for rule, pick in ("random", lambda fitter: fitter[0]), ("greedy", np.max):
      (a, error_a), (b, error_b) = (
          raw_mean(rng.random, pick),
          raw_mean(lambda n: rng.pareto(2, n), pick),
      )
      same = abs(a - b) < 5 * np.hypot(error_a, error_b)
      statement(
          f"The {rule} walk ignores p(f) (mean length, uniform and algebraic, L = 50)", same, a, b
      )
- |
  def skewness(result):
      deviations = np.arange(result.length_pmf.size) - result.mean_length
      return deviations**3 @ result.length_pmf / result.length_variance**1.5


  value("Variance / ln L for the exponential", 1 / 4, slope(EXP, "length_variance"))
  value("Variance / ln L for the uniform", 10 / 27, slope(UNI, "length_variance"))
  power = np.log(skewness(solved(UNI, 1e12)) / skewness(solved(UNI, 1e9))) / np.log(12 / 9)
  value("The uniform's skewness falls as a power of ln L (the power, L = 10⁹ to 10¹²)", -1 / 2, power)
  third = [skewness(r) * r.length_variance**1.5 for r in (solved(UNI, L) for L in (1e6, 1e9, 1e12))]
  claim = "That power tends to −1/2: the third moment is linear in ln L (ratio of two slopes)"
  value(claim, 1, (third[2] - third[1]) / (third[1] - third[0]))
- |
  exact = solved(EXP, 1000)
  sample = aw.simulate(exact.model, walks=walks, seed=next(seeds))
  check.lengths(sample, exact)
  peaks = pd.Series([path[-1] for path in sample.trajectories(min(walks, 100_000))])
  value("The mean length at L = 1000", 4.6, exact.mean_length)
  value("The mean fitness of the peak at L = 1000 (Eq. 28)", 7, peaks.mean(), peaks.sem())
  for J in 4, 5, 6:
      value(f"P_{J}(f) is centred near 7 (its mode)", 7, mode(exact, J, top=20))
  go = [1 - solved(EXP, 1000, start_fitness=f).length_pmf[0] for f in (5, 12)]
  statement("1 − q^L is near 1 at f = 5 and near 0 at f = 12", go[0] > 0.99 and go[1] < 0.01, *go)
  rate = -np.diff(np.log(exact.fitness_density(3, [24, 25, 26])))[0]
  linear_factor = 1 / (25 - np.log(1000))  # what the factor f - ln L in Eq. 43 takes off the rate
  statement(
      "P_J(f) has an exponential tail (decay rate of P_3 at f = 25)",
      abs(rate - 1) < linear_factor,
      rate,
  )
  s = exact.mean_selection[2:8]
  statement("Selection weakens along the walk (mean s_2 to s_7)", all(np.diff(s) < 0), *s)
- |
  for p, equation, scale in (ALG, 27, lambda f: f), (UNI, 29, lambda f: 1 - f):
      paths = aw.simulate(aw.Model(p, 1000), walks=min(walks, 100_000), seed=next(seeds))
      median = np.median([path[-1] for path in paths.trajectories(paths.walks)])
      what = "peak's fitness" if p == ALG else "peak's distance from 1"
      claim = f"Eq. {equation}: the order of the {what} at L = 1000 (its median over the formula)"
      ratio = scale(median) / scale(general.peak_fitness(p, 1000))
      statement(claim, 0.1 < ratio < 10, ratio)
- |
  gaps = {}
  for L in 5, 10, 20, 40:
      cube = aw.simulate(aw.Model(EXP, L, neighbours="hypercube"), walks=walks, seed=next(seeds))
      gaps[L] = L * (solved(EXP, L).mean_length - cube.mean_length), L * cube.mean_length_error
  bounded = gaps[40][0] < 1.5 * gaps[10][0] + 4 * np.hypot(gaps[40][1], 1.5 * gaps[10][1])
  claim = "Ignoring revisits costs O(1/L) (L × the gap in mean length at L = 5, 10, 20, 40)"
  statement(claim, bounded, *(gap for gap, _ in gaps.values()))
  pd.DataFrame(gaps, ["L × gap", "error"]).rename_axis(columns="L").round(2)
- |
  for p in EXP, UNI:
      low, high = (solved(p, 1e6, start_rank=i).mean_length for i in (1e4, 5e5))
      value(f"The length grows with ln(rank) at the same α, {p}", slope(p), (high - low) / np.log(50))
  from_100 = [solved(p, 1000, start_rank=100).mean_length for p in (ALG, EXP, UNI)]
  statement(
      "Fewer than 5 steps from rank 100 (δ = 6, exponential, uniform)", max(from_100) < 5, *from_100
  )
- |
  model = aw.Model(EXP, 500, blocks=5)
  literal = aw.simulate(model, walks=walks // 20 + 1, seed=next(seeds), method="literal")
  check.lengths(literal, aw.solve(model))
  one = solved(EXP, 100)
  value(
      "Eq. 59: five blocks of 100, by Appendix B",
      5 * one.mean_length,
      literal.mean_length,
      literal.mean_length_error,
  )
  value(
      "Eq. 57: the blocks' variances add",
      5 * one.length_variance,
      literal.length_variance,
      literal.length_variance_error,
  )
  leading = aw.theory.blocks.leading_mean_length(1 / 2, 5e9, 5)
  value(
      "Eq. 60: the leading term, five blocks of 10⁹", leading, solved(EXP, 5e9, blocks=5).mean_length
  )
  check.conclude()
- |
  cases = {"exponential": (EXP, exponential), "uniform": (UNI, uniform)}
  lengths, J = 10.0 ** np.arange(1, 9), np.arange(60)


  def three_pmfs(p, module, L):
      """Q_J by Eq. 4, by Eq. 7 and in the step approximation."""
      pmfs = [solved(p, L, kernel).length_pmf for kernel in ("exact", "recursion")]
      return np.array([*(np.r_[pmf, 0 * J][J] for pmf in pmfs), module.length_pmf(J, L)])


  pmfs = {name: np.array([three_pmfs(*case, L) for L in lengths]) for name, case in cases.items()}
  lost = {name: -np.diff(Q @ J) for name, Q in pmfs.items()}
  moved = {name: np.abs(np.diff(Q, axis=1)).sum(axis=2) / 2 for name, Q in pmfs.items()}
- |
  def density_error(p, module, J, L=1e6):
      """The probability that the step approximation to P_J(f) puts in the wrong place."""
      x = np.linspace(0, np.log(L) + 12, 2001)
      edges = x if p == EXP else -np.expm1(-x)
      ends, middles = (module.fitness_density(J, f, L) for f in (edges, (edges[1:] + edges[:-1]) / 2))
      approximate = (ends[:-1] + 4 * middles + ends[1:]) / 6  # Simpson's mean over each bin
      return np.abs(solved(p, L, "recursion").fitness_density(J, edges) - approximate) @ np.diff(
          edges
      )


  steps = np.arange(2, 9)
  wrong = {name: [density_error(*case, J) for J in steps] for name, case in cases.items()}
- |
  for name, (p, _) in cases.items():
      means = pmfs[name][2] @ J
      value(f"Eq. 7 gives the mean length, {name}, L = 1000", means[1], means[0])
      value(f"The step approximation gives the mean length, {name}, L = 1000", means[2], means[0])
      value(f"Eq. 7 gives α, {name}", slope(p, kernel="recursion"), slope(p))
      claim = (
          f"The step approximation is good for J ≪ ln L, {name} (error of P_2, P_3, P_8; ln L = 14)"
      )
      errors = np.take(wrong[name], [0, 1, -1])
      statement(claim, errors[1] < 0.01 and errors[1] < errors[2], *errors)
  at_1000 = [moved[name][2, 1] for name in ("uniform", "exponential")]
  claim = (
      "The step approximation is better for the uniform (Q_J moved from Eq. 7; uniform, exponential)"
  )
  statement(claim, at_1000[0] < at_1000[1], *at_1000)
- |
  plot = Plot(columns=3, height=3.4)
  a, b, c = plot.axes
  c.set(title="(c) $P_J(f)$, $L = 10^6$", xlabel="step $J$", ylabel="integrated error", yscale="log")
  for name in cases:
      for ax, errors in (a, lost[name]), (b, moved[name]):
          plot.line(ax, name, lengths, errors[:, 0], "Eq. 4 against Eq. 7")
          plot.line(ax, name, lengths, errors[:, 1], "Eq. 7 against the step", linestyle="--")
      plot.line(c, name, steps, wrong[name], "Eq. 7 against the step", linestyle="--")
  a.set(title="(a) mean length", xlabel="$L$", ylabel="steps lost", xscale="log", ylim=(0, None))
  b.set(title="(b) $Q_J$", xlabel="$L$", ylabel="probability moved", xscale="log", ylim=(0, None))
  whole_ticks(c)
  plot.legend(formula="Eq. 4 against Eq. 7", dashed="Eq. 7 against the step approximation")
  plot.save(out, "check_the_paper", walks=walks, seed=seed)
  plot
- |
  def fourth_step(f, first, rate):
      P = first
      for _ in range(3):
          P = cumulative_trapezoid(cumulative_trapezoid(rate * P, f, initial=0), f, initial=0)
      return P


  f = np.linspace(0, 40, 400_001)
  P4 = np.exp(-f) * fourth_step(f, f, f < np.log(1000))
  value(
      "Eq. 43 solves the step approximation (P_4 at f = 9)",
      exponential.fitness_density(4, 9, 1000),
      P4[90_000],
  )
  value(
      "Eq. 45 follows from it (Q_4)",
      exponential.length_pmf(4, 1000),
      np.trapezoid(P4 * (f > np.log(1000)), f),
  )
  f = np.linspace(0, 1, 400_001)
  P4 = fourth_step(f, 2 * f, 2 * (f < 0.99) / np.maximum(1 - f, 0.01) ** 2)
  value(
      "Eq. 76 solves it for the uniform (P_4 at f = 0.995)",
      uniform.fitness_density(4, 0.995, 100),
      P4[398_000],
  )
  value("Eq. 80 follows from it (Q_4)", uniform.length_pmf(4, 100), np.trapezoid(P4 * (f > 0.99), f))
- |
  for L in 100, 1000:
      value(f"Eq. 94 sums to 1, L = {L}", uniform.saddle_point_length_pmf(J[1:], L).sum(), 1)
  value(
      "Eq. 94 gives Eq. 55's Q_4, L = 100",
      uniform.saddle_point_length_pmf(4, 100),
      uniform.length_pmf(4, 100),
  )
  value(
      "Eq. 56 is H'(1), L = 1000 (it is the leading term)",
      uniform.mean_length(1000),
      J @ uniform.length_pmf(J, 1000),
  )
  walk = solved(EXP, 1000, rule="random")
  edges = -np.log1p(-np.array([0.8999, 0.9001]))
  P3 = walk.fitness_density(3, edges)[0] * np.diff(edges)[0] / 0.0002
  value("Eq. 66: the random walk's P_3 at q = 0.9", random_walk.quantile_density(3, 0.9, 1000), P3)
  value(
      "Eq. 67 has mean ln L, L = 1000 (it is the leading term)",
      np.log(1000),
      J @ random_walk.length_pmf(J, 1000),
  )
  value(
      "Eq. 67 gives the random walk's mean, L = 1000",
      J @ random_walk.length_pmf(J, 1000),
      walk.mean_length,
  )
- |
  fitter, wild = np.array([2.0, 3.0, 5.0]), 1.0
  gains = fitter - wild
  formula(
      "Eq. 4 sums to 1 (it needs brackets round f_k − f_i)",
      sum(gains / (fitter.sum() - wild)),
      sum(gains / gains.sum()),
      1,
  )

  printed = (
      quad(lambda f: (f - 1) * np.exp(-f), 1, np.inf)[0]
      / quad(lambda g: g * np.exp(-g), 0, np.inf)[0]
  )
  corrected = quad(lambda f: general.first_step_density(EXP, f, 1000, f0=1), 1, np.inf)[0]
  moving = 1 - solved(EXP, 1000, start_fitness=1).length_pmf[0]
  formula(
      "Eq. 34's area from f_0 = 1 (the denominator needs g − f_0, from f_0)",
      printed,
      corrected,
      moving,
  )

  powers = 0.9 ** np.arange(11)
  formula(
      "Eq. 64's sum, q = 0.9, L = 10 (it ends at L − 1)",
      powers.sum(),
      powers[:-1].sum(),
      (1 - 0.9**10) / 0.1,
  )
- |
  def by_variation(sign, x=0.5, f=0.6):
      """G from Eqs. 70 and 71, with either sign on the right of Eq. 71."""
      plus, minus = (1 + np.sqrt(1 + 8 * x)) / 2, (1 - np.sqrt(1 + 8 * x)) / 2

      def part(alpha):
          return (1 - f) ** alpha * quad(lambda g: 4 * g * (1 - g) ** (-1 - alpha), 0, f)[0]

      return sign * (part(plus) - part(minus)) / (plus - minus)


  G = uniform.generating_function(0.5, 0.6, 100)
  formula(
      "Eq. 71 leads to Eq. 52 (its right side needs a minus)", by_variation(+1), by_variation(-1), G
  )
- |
  def log_H(z):
      """The logarithm of Eq. 88."""
      y = np.sqrt(1 + 8 * z)
      return ell * (y - 3) / 2 + np.log((3 + y) * (y**2 - 1) / (16 * y))


  def eq92(factor):
      top = -36 + 6 * y * (y**2 - 3) + y * (y + 3) ** 2 * factor * ell
      return 8 * top / (y**4 * (y + 3) ** 2 * (y**2 - 1))


  ell, z, y, h = np.log(100), 1.0, 3.0, 1e-4
  below, at, above = log_H(z + np.array([-h, 0, h]))
  K2 = (above - 2 * at + below) / h**2 + (above - below) / (2 * h * z)
  formula(
      "Eq. 92 is K'' at z = 1, L = 100 ((1 + y)² should be 1 + y²)",
      eq92((1 + y) ** 2),
      eq92(1 + y**2),
      K2,
  )
  formula(
      "Eq. 93 at J = 4, L = 100 (a⁴ should be ℓ⁴)",
      np.nan,
      ell**4 / (8 * 4**3),
      8 * ell / (4 * 4 / ell) ** 3,
  )
- |
  table = pd.DataFrame(rows, columns=["claim", "the paper", "our value", "verdict"])
  for verdict, number in table["verdict"].str.partition(" (")[0].value_counts().items():
      print(f"{verdict}: {number}")
  pd.set_option("display.max_rows", None, "display.max_colwidth", None, "display.width", 250)
  table
explorer:
- |
  import adaptwalk as aw
  from adaptwalk.explorer import Explorer, picture

  Explorer()
- |
  picture(aw.Model(aw.Exponential(), L=1000), walks=10_000, seed=1)
fig1_mean_fitness:
- |
  L = [10, 100, 1000, 10_000]
  delta = 6.0
  walks = 1_000_000
  seed = 1
  show_exact = True
  out = "build"
- |
  from itertools import count

  import numpy as np
  import pandas as pd

  import adaptwalk as aw
  from adaptwalk.agreement import Agreement
  from adaptwalk.plotting import Plot, length_label, whole_ticks
- |
  families = [aw.Algebraic(delta), aw.Exponential(), aw.Uniform()]
  models = [aw.Model(p, n) for p in families for n in np.ravel(L).tolist()]
  seeds = count(seed)
  sample = {model: aw.simulate(model, walks=walks, seed=next(seeds)) for model in models}
  exact = {model: aw.solve(model) for model in models}
- |
  check = Agreement()
  for model in models:
      check.mean_fitness(sample[model], exact[model])
  check.conclude()
- |
  def shown(p, f):
      return 1 - f if p == aw.Uniform() else f


  def steps(model):
      return np.flatnonzero(sample[model].reached >= walks / 1000)[1:]


  def infinite_L(p, J):
      """F_J, which is infinite for delta of 3 or less."""
      return aw.theory.general.mean_fitness(p, J) if p.tail_index < 1 / 2 else np.inf * J
- |
  plot = Plot(columns=3, height=3.4)
  panel = dict(zip(families, plot.axes, strict=True))
  plot.axes[0].set(title=rf"(a) algebraic, $\delta = {delta:g}$", ylabel=r"$\bar f_J$", yscale="log")
  plot.axes[1].set(title="(b) exponential", ylabel=r"$\bar f_J$")
  plot.axes[2].set(title="(c) uniform", ylabel=r"$1 - \bar f_J$", yscale="log")
  for model in models:
      p, J, name, result = model.distribution, steps(model), length_label(model.L), sample[model]
      plot.points(panel[p], name, J, shown(p, result.mean_fitness[J]), result.mean_fitness_error[J])
      if show_exact:
          plot.exact(panel[p], name, J, shown(p, exact[model].mean_fitness[J]))
- |
  for p, ax in panel.items():
      J = np.arange(1, max(steps(m).max() for m in models if m.distribution == p) + 1)
      ax.set(xlabel="step $J$", ylim=ax.get_ylim())
      plot.line(ax, r"$L \to \infty$", J, shown(p, infinite_L(p, J)), color="black")
  whole_ticks(*plot.axes)
  plot.legend(simulation="simulation", formula="Eqs. 22, 23, 25", exact=show_exact and "exact")
  plot.save(out, "fig1_mean_fitness", L=L, delta=delta, walks=walks, seed=seed, show_exact=show_exact)
  plot
- |
  exponential = [model for model in models if model.distribution == aw.Exponential()]
  table = pd.DataFrame({f"L = {m.L}": pd.Series(sample[m].mean_fitness[:6]) for m in exponential})
  table["Eq. 23"] = aw.theory.general.mean_fitness(aw.Exponential(), table.index)
  table.rename_axis("J").round(3)
fig2_mean_length:
- |
  L = [2, 5, 10, 100, 1000, 10_000, 100_000, 1_000_000]
  walks = 1_000_000
  seed = 1
  show_exact = True
  out = "build"
- |
  from itertools import count

  import numpy as np
  import pandas as pd

  import adaptwalk as aw
  from adaptwalk.agreement import Agreement
  from adaptwalk.plotting import Plot
- |
  cases = {
      "random": (aw.Exponential(), "random"),
      "uniform": (aw.Uniform(), "sswm"),
      r"bounded, $\nu = 2$": (aw.Bounded(2), "sswm"),
      r"stretched, $\gamma = 2$": (aw.StretchedExponential(2), "sswm"),
      "exponential": (aw.Exponential(), "sswm"),
      r"algebraic, $\delta = 6$": (aw.Algebraic(6), "sswm"),
      "greedy": (aw.Exponential(), "greedy"),
  }
  lengths = np.sort(np.ravel(L))
  fresh, fitted = lengths > 10, lengths >= 100
- |
  sample, exact, seeds = {}, {}, count(seed)
  for name, (p, rule) in cases.items():
      models = [
          aw.Model(p, n, rule=rule, neighbours="fresh" if n > 10 else "hypercube") for n in lengths
      ]
      sample[name] = [aw.simulate(model, walks=walks, seed=next(seeds)) for model in models]
      exact[name] = {model: aw.solve(model) for model in models if model.neighbours == "fresh"}
- |
  check = Agreement()
  for name in cases:
      for result in sample[name]:
          if result.model in exact[name]:
              check.lengths(result, exact[name][result.model])
          else:
              check.skip("the hypercube points, which have no exact value")
  check.conclude()
- |
  def fit(mean, error):
      """alpha, its standard error and beta; NaN unless there are two lengths to fit."""
      x, y = np.log(lengths[fitted]), mean[fitted]
      if np.unique(x).size < 2:
          return np.nan, np.nan, np.nan
      weights = (x - x.mean()) / np.sum((x - x.mean()) ** 2)
      return weights @ y, np.linalg.norm(weights * error[fitted]), y.mean() - weights @ y * x.mean()


  mean = {name: np.array([r.mean_length for r in sample[name]]) for name in cases}
  error = {name: np.array([r.mean_length_error for r in sample[name]]) for name in cases}
  fits = {name: fit(mean[name], error[name]) for name in cases}
- |
  plot = Plot(height=4.8)
  (ax,) = plot.axes
  for name, (alpha, _, beta) in fits.items():
      plot.points(ax, name, lengths, mean[name], error[name])
      plot.line(ax, name, lengths[fitted], alpha * np.log(lengths[fitted]) + beta, kind="fit")
      if show_exact:
          plot.exact(ax, name, lengths[fresh], [e.mean_length for e in exact[name].values()])
      if np.isfinite(alpha):
          label, end = rf"$\alpha = {round(alpha, 3) + 0:.3f}$", (lengths[-1], mean[name][-1])
          ax.annotate(label, end, (7, 0), textcoords="offset points", va="center", fontsize=9)
  if not fresh.all():
      corner = lengths[0], max(values[~fresh].max() for values in mean.values())
      ax.annotate("whole hypercube", corner, (-4, 8), textcoords="offset points", fontsize=9)
  ax.set(xscale="log", xlabel="sequence length $L$", ylabel=r"mean number of steps $\bar J$")
  plot.legend(
      simulation="simulation", formula=r"fit of $\alpha\,\ln L + \beta$", exact=show_exact and "exact"
  )
  plot.save(out, "fig2_mean_length", L=L, walks=walks, seed=seed, show_exact=show_exact)
  plot
- |
  table = pd.DataFrame(fits, index=["alpha", "error", "beta"]).T
  table["the paper's alpha"] = pd.Series(
      {"random": 1, "uniform": 2 / 3, "exponential": 1 / 2, "greedy": 0}
  )
  table.round(4)
fig3_fitness_exponential:
- |
  L = 1000
  walks = 1_000_000
  seed = 1
  show_exact = True
  out = "build"
- |
  import numpy as np
  import pandas as pd

  import adaptwalk as aw
  from adaptwalk.agreement import Agreement
  from adaptwalk.plotting import Plot
- |
  model = aw.Model(aw.Exponential(), L)
  sample, exact = aw.simulate(model, walks=walks, seed=seed), aw.solve(model)
  sample
- |
  edges = np.arange(0, np.log(L) + 9, 0.4)
  check = Agreement()
  for J in range(1, 7):
      check.fitness_density(sample, exact, J, edges)
  check.conclude()
- |
  def draw(ax, J, **style):
      """One step's simulated histogram and its exact density."""
      name, fine = f"$J = {J}$", np.linspace(0, edges[-1], 241)
      density, error = sample.fitness_density(J, edges), sample.fitness_density_error(J, edges)
      if not density.any():
          density = np.nan  # no walk took this step
      plot.points(ax, name, (edges[1:] + edges[:-1]) / 2, density, error, **style)
      if show_exact:
          plot.exact(ax, name, (fine[1:] + fine[:-1]) / 2, exact.fitness_density(J, fine))
- |
  plot = Plot(height=4.4)
  plot.colours(*(f"$J = {J}$" for J in range(1, 7)))
  (ax,) = plot.axes
  f = np.linspace(0, edges[-1], 241)
  for J in 1, 2, 3, 5:
      draw(ax, J)
      plot.line(ax, f"$J = {J}$", f, aw.theory.exponential.fitness_density(J, f, L))
  ax.set(xlabel="fitness $f$", ylabel="$P_J(f)$", xlim=(0, edges[-1]))
  inset = plot.inset(ax, 0.6, 0.58, 0.39, 0.41)
  for J in 4, 5, 6:
      draw(inset, J, markersize=2.4)
  inset.set(xlabel="$f$", ylabel="$P_J(f)$")
  plot.legend(simulation="simulation", formula="Eq. 43", exact=show_exact and "exact")
  plot.save(out, "fig3_fitness_exponential", L=L, walks=walks, seed=seed, show_exact=show_exact)
  plot
- |
  J = np.arange(1, 7)
  areas = {
      "simulation": [sample.length_pmf[j:].sum() for j in J],
      "exact": [exact.length_pmf[j:].sum() for j in J],
      "Eq. 43": [1 - aw.theory.exponential.length_pmf(np.arange(j), L).sum() for j in J],
  }
  pd.DataFrame(areas, pd.Index(J, name="J")).round(4)
fig4_length_exponential:
- |
  L = [100, 1000, 10_000]
  walks = 1_000_000
  seed = 1
  show_exact = True
  out = "build"
- |
  import numpy as np
  import pandas as pd

  import adaptwalk as aw
  from adaptwalk.agreement import Agreement
  from adaptwalk.plotting import Plot, length_label, whole_ticks
- |
  models = [aw.Model(aw.Exponential(), n) for n in np.ravel(L).tolist()]
  sample = {model: aw.simulate(model, walks=walks, seed=i) for i, model in enumerate(models, seed)}
  exact = {model: aw.solve(model) for model in models}
  sample[models[0]]
- |
  check = Agreement()
  for model in models:
      check.lengths(sample[model], exact[model])
  check.conclude()
- |
  def formula(J, L):
      return aw.theory.exponential.length_pmf(J, L)
- |
  plot = Plot()
  (ax,) = plot.axes
  for model, result in sample.items():
      name, J = length_label(model.L), np.flatnonzero(result.reached >= walks / 10_000)[1:]
      plot.points(ax, name, J, result.length_pmf[J], result.length_pmf_error[J])
      plot.line(ax, name, J, formula(J, model.L))
      if show_exact:
          plot.exact(ax, name, J, exact[model].length_pmf[J])
  ax.set(xlabel="number of steps $J$", ylabel="probability $Q_J$")
  whole_ticks(ax)
  plot.legend(simulation="simulation", formula="Eq. 45", exact=show_exact and "exact")
  plot.save(out, "fig4_length_exponential", L=L, walks=walks, seed=seed, show_exact=show_exact)
  plot
- |
  model = models[0]
  table = pd.DataFrame(
      {"simulation": sample[model].length_pmf, "error": sample[model].length_pmf_error}
  )
  table = table.loc[1:8].rename_axis("J").assign(exact=pd.Series(exact[model].length_pmf))
  table["Eq. 45"] = formula(table.index, model.L)
  table.round(4)
fig5_fitness_uniform:
- |
  L = 100
  walks = 1_000_000
  seed = 1
  show_exact = True
  out = "build"
- |
  import numpy as np
  import pandas as pd

  import adaptwalk as aw
  from adaptwalk.agreement import Agreement
  from adaptwalk.plotting import Plot
- |
  model = aw.Model(aw.Uniform(), L)
  sample, exact = aw.simulate(model, walks=walks, seed=seed), aw.solve(model)
  sample
- |
  def below(bins):
      """Edges from 0 to the threshold. At L = 1 there is nothing below it."""
      return np.unique(1 - np.linspace(1, L**-0.5, bins + 1) ** 2)


  def above(bins):
      return np.linspace(1 - 1 / L, 1, bins + 1)


  check = Agreement()
  for J in range(1, 5):
      check.fitness_density(sample, exact, J, np.r_[below(36)[:-1], above(8)])
  check.conclude()
- |
  def draw(ax, J, edges, fine, **style):
      """One step's simulated histogram, its formula and its exact density."""
      name, middle = f"$J = {J}$", (fine[1:] + fine[:-1]) / 2
      if edges.size < 2:
          return print(f"Left out: J = {J} below the threshold, which is zero at L = 1.")
      density, error = sample.fitness_density(J, edges), sample.fitness_density_error(J, edges)
      if not density.any():
          density = np.nan  # no walk took this step
      plot.points(ax, name, (edges[1:] + edges[:-1]) / 2, density, error, **style)
      plot.line(ax, name, middle, aw.theory.uniform.fitness_density(J, middle, L))
      if show_exact:
          plot.exact(ax, name, middle, exact.fitness_density(J, fine))
- |
  plot = Plot(height=4.8)
  (ax,) = plot.axes
  ax.set(xlabel="fitness $f$", ylabel="$P_J(f)$", yscale="log", xlim=(0, 1), ylim=(1e-3, 100))
  for J in range(1, 5):
      draw(ax, J, below(36), below(300))
  inset = plot.inset(ax, 0.1, 0.67, 0.36, 0.3)
  for J in range(1, 5):
      draw(inset, J, above(8), above(40), markersize=2.6)
  inset.set(xticks=[1 - 1 / L, 1], ylabel="$P_J(f)$")
  inset.set_xlabel(r"$f > \tilde f$", labelpad=-8)
  plot.legend(simulation="simulation", formula="Eqs. 73-76", exact=show_exact and "exact")
  plot.save(out, "fig5_fitness_uniform", L=L, walks=walks, seed=seed, show_exact=show_exact)
  plot
- |
  J = np.arange(1, 5)
  landing = {
      "simulation": [sample.fitness_density(j, above(8)).mean() / L for j in J],
      "exact": [exact.fitness_density(j, above(8)).mean() / L for j in J],
      "Eqs. 77-80": aw.theory.uniform.length_pmf(J, L),
  }
  pd.DataFrame(landing, pd.Index(J, name="J")).round(4)
fig6_length_uniform:
- |
  L = [100, 1000, 10_000]
  walks = 1_000_000
  seed = 1
  show_exact = True
  out = "build"
- |
  import numpy as np
  import pandas as pd

  import adaptwalk as aw
  from adaptwalk.agreement import Agreement
  from adaptwalk.plotting import Plot, length_label, whole_ticks
- |
  models = [aw.Model(aw.Uniform(), n) for n in np.ravel(L).tolist()]
  sample = {model: aw.simulate(model, walks=walks, seed=i) for i, model in enumerate(models, seed)}
  exact = {model: aw.solve(model) for model in models}
  sample[models[0]]
- |
  check = Agreement()
  for model in models:
      check.lengths(sample[model], exact[model])
  check.conclude()
- |
  def formula(J, L):
      return aw.theory.uniform.saddle_point_length_pmf(J, L) if L > 1 else np.nan * J
- |
  plot = Plot()
  (ax,) = plot.axes
  for model, result in sample.items():
      name, J = length_label(model.L), np.flatnonzero(result.reached >= walks / 10_000)[1:]
      plot.points(ax, name, J, result.length_pmf[J], result.length_pmf_error[J])
      plot.line(ax, name, J, formula(J, model.L))
      if show_exact:
          plot.exact(ax, name, J, exact[model].length_pmf[J])
  ax.set(xlabel="number of steps $J$", ylabel="probability $Q_J$")
  whole_ticks(ax)
  plot.legend(simulation="simulation", formula="Eq. 94", exact=show_exact and "exact")
  plot.save(out, "fig6_length_uniform", L=L, walks=walks, seed=seed, show_exact=show_exact)
  plot
- |
  model = models[0]
  table = pd.DataFrame(
      {"simulation": sample[model].length_pmf, "error": sample[model].length_pmf_error}
  )
  table = table.loc[1:8].rename_axis("J").assign(exact=pd.Series(exact[model].length_pmf))
  table["Eq. 94"] = formula(table.index, model.L)
  table["Eq. 55"] = aw.theory.uniform.length_pmf(table.index, model.L)
  table.round(4)
fig7_blocks:
- |
  block_length = 100
  blocks = [1, 2, 4, 6, 8, 10]
  walks = 1_000_000
  seed = 1
  show_exact = True
  out = "build"
- |
  from itertools import count

  import numpy as np
  import pandas as pd

  import adaptwalk as aw
  from adaptwalk import arguments
  from adaptwalk.agreement import Agreement
  from adaptwalk.plotting import Plot, whole_ticks
- |
  B = np.array([arguments.count("blocks", b, 1) for b in np.ravel(blocks)])
  L_B = arguments.count("block_length", block_length, 1)
  families = {"exponential": aw.Exponential(), "uniform": aw.Uniform()}
  sample, exact, single, seeds = {}, {}, {}, count(seed)
  for name, p in families.items():
      models = [aw.Model(p, b * L_B, blocks=b) for b in B.tolist()]
      sample[name] = [aw.simulate(model, walks=walks, seed=next(seeds)) for model in models]
      exact[name] = [aw.solve(model) for model in models]
      single[name] = aw.simulate(aw.Model(p, L_B), walks=walks, seed=next(seeds))
- |
  check = Agreement()
  for name in families:
      for pair in zip(sample[name], exact[name], strict=True):
          check.lengths(*pair)
  check.conclude()
- |
  tables = {
      name: pd.DataFrame(
          {
              "simulation": [result.mean_length for result in sample[name]],
              "error": [result.mean_length_error for result in sample[name]],
              "Eq. 59": aw.theory.blocks.mean_length(single[name].mean_length, B),
              "exact": [result.mean_length for result in exact[name]],
          },
          pd.Index(B, name="B"),
      )
      for name in families
  }
- |
  plot = Plot()
  (ax,) = plot.axes
  for name, table in tables.items():
      plot.points(ax, name, B, table["simulation"], table["error"], markersize=4.5)
      plot.line(ax, name, B, table["Eq. 59"])
      if show_exact:
          plot.exact(ax, name, B, table["exact"])
  ax.set(xlabel="number of blocks $B$", ylabel=r"mean number of steps $\bar J_B$", ylim=(0, None))
  whole_ticks(ax)
  plot.legend(simulation="simulation", formula="Eq. 59", exact=show_exact and "exact")
  settings = {"block_length": block_length, "blocks": blocks, "show_exact": show_exact}
  plot.save(out, "fig7_blocks", walks=walks, seed=seed, **settings)
  plot
- |
  pd.concat(tables).round(3)
fig8_selection:
- |
  L = 1000
  walks = 1_000_000
  seed = 1
  show_exact = True
  out = "build"
- |
  import numpy as np
  import pandas as pd

  import adaptwalk as aw
  from adaptwalk.agreement import Agreement
  from adaptwalk.plotting import Plot, whole_ticks
- |
  model = aw.Model(aw.Exponential(), L)
  sample, exact = aw.simulate(model, walks=walks, seed=seed), aw.solve(model)
  edges = np.geomspace(0.003, 30, 33)
  s = np.sqrt(edges[1:] * edges[:-1])
- |
  check = Agreement()
  for J in range(2, 6):
      check.selection_density(sample, exact, J, edges)
  check.mean_selection(sample, exact)
  check.conclude()
- |
  means = pd.DataFrame({"simulation": sample.mean_selection, "error": sample.mean_selection_error})
  means = means[sample.reached >= walks / 1000].loc[2:].rename_axis("J")
  means = means.assign(error=means["error"].loc[3:], exact=pd.Series(exact.mean_selection))
  means = means.dropna(subset="simulation")
- |
  plot = Plot(height=4.6)
  (ax,) = plot.axes
  ax.set(xscale="log", yscale="log", xlabel="selection coefficient $s_J$", ylabel="$P(s_J)$")
  for J in range(2, 6):
      density, error = sample.selection_density(J, edges), sample.selection_density_error(J, edges)
      plot.points(ax, f"$J = {J}$", s, np.where(error < density / 2, density, np.nan), error)
      if show_exact:
          plot.exact(ax, f"$J = {J}$", s, exact.selection_density(J, edges))
  ax.set(xlim=edges[[0, -1]], ylim=(1e-5, 10))
  plot.legend(simulation="simulation", exact=show_exact and "exact")
- |
  inset = ax.inset_axes((0.16, 0.14, 0.33, 0.3), label="inset", xlabel="$J$", ylabel=r"$\bar s_J$")
  plot.points(inset, "mean", means.index, means["simulation"], means["error"], color="black")
  if show_exact:
      plot.exact(inset, "mean", means.index, means["exact"])
  inset.set_ylim(bottom=0)
  whole_ticks(inset)
  plot.save(out, "fig8_selection", L=L, walks=walks, seed=seed, show_exact=show_exact)
  plot
- |
  means.round(4)
other_distributions:
- |
  walks = 200_000
  seed = 1
  show_exact = True
  out = "build"
- |
  from itertools import count

  import numpy as np
  import pandas as pd
  from scipy import stats

  import adaptwalk as aw
  from adaptwalk.agreement import Agreement
  from adaptwalk.plotting import Plot
  from adaptwalk.theory import general

  check, seeds = Agreement(), count(seed)


  def both(p, L):
      """A simulation and the exact answer, entered into the check."""
      model = aw.Model(p, L)
      pair = aw.simulate(model, walks=walks, seed=next(seeds)), aw.solve(model)
      check.lengths(*pair)
      return pair
- |
  def with_tail(kappa):
      if kappa == 0:
          return aw.Exponential()
      return aw.Algebraic(1 + 1 / kappa) if kappa > 0 else aw.Bounded(-1 / kappa)


  def estimate(kappa):
      """The paper's alpha, which needs delta > 3."""
      return general.estimated_length(with_tail(kappa), 10) / np.log(10) if kappa < 1 / 2 else np.nan
- |
  def slope(kappa):
      (short, short_exact), (long, long_exact) = (both(with_tail(kappa), L) for L in (1e8, 1e12))
      return {
          "simulation": (long.mean_length - short.mean_length) / np.log(1e4),
          "error": np.hypot(long.mean_length_error, short.mean_length_error) / np.log(1e4),
          "exact": (long_exact.mean_length - short_exact.mean_length) / np.log(1e4),
          "large L": general.mean_length_slope(kappa) if kappa < 1 else 0.0,
          "Eqs. 30-32": estimate(kappa),
      }


  kappas = [-30, -10, -4, -2, -1, -0.5, 0, 0.2, 0.4, 0.6, 0.8, 1, 1.5, 3]
  slopes = pd.DataFrame(map(slope, kappas), pd.Index(kappas, name="kappa"))
  slopes.round(3) + 0
- |
  lengths = 10.0 ** np.arange(1, 13)
  heavy = {delta: [both(aw.Algebraic(delta), L) for L in lengths] for delta in (3, 2.2, 2, 1.5)}
  means = {f"delta = {delta}": [e.mean_length for _, e in pairs] for delta, pairs in heavy.items()}
  pd.DataFrame(means, pd.Index(range(1, 13), name="log10 L")).iloc[2::3].round(4)
- |
  gumbel = {
      "exponential": stats.expon(),
      r"stretched, $\gamma = 2$": stats.weibull_min(2),
      r"stretched, $\gamma = 0.7$": stats.weibull_min(0.7),
      "lognormal": stats.lognorm(0.5),
  }
  tails = {name: both(p, 100) for name, p in gumbel.items()}


  def decay_rate(name, k):
      edges = gumbel[name].isf(10.0**-k) + np.array([-0.01, 0, 0.01])
      return -np.diff(np.log(tails[name][1].fitness_density(3, edges)))[0] / 0.01


  pd.DataFrame(
      {f"k = {k}": {name: decay_rate(name, k) for name in gumbel} for k in (4, 7, 10)}
  ).round(2)
- |
  plot = Plot(columns=3, height=3.7)
  a, b, c = plot.axes
  a.set_xscale("symlog", linthresh=1)
  a.set_xticks([-10, -1, 0, 1], ["−10", "−1", "0", "1"])
  a.set_xlabel(r"tail index $\kappa$ (log for $|\kappa| > 1$)")
  a.set(title="(a) the slope", ylabel=r"$\alpha$", ylim=(-0.05, 1.3))
  kappa = np.r_[-np.geomspace(30, 1, 40), np.linspace(-0.99, 0.99, 100)]
  plot.points(a, "slope", kappas, slopes["simulation"], slopes["error"], color="0.2")
  plot.line(a, "slope", kappa, general.mean_length_slope(kappa))
  plot.line(a, "slope", kappa, [*map(estimate, kappa)], "estimate", linestyle="--")
  if show_exact:
      plot.exact(a, "slope", kappas, slopes["exact"])
- |
  b.set(title="(b) heavy tails", xlabel="$L$", ylabel=r"$\bar J$", xscale="log")
  names = [rf"$\delta = {delta}$" for delta in heavy]
  plot.colours(*names)
  for name, pairs in zip(names, heavy.values(), strict=True):
      values = [(sample.mean_length, sample.mean_length_error) for sample, _ in pairs]
      plot.points(b, name, lengths, *np.transpose(values))
      if show_exact:
          plot.exact(b, name, lengths, [exact.mean_length for _, exact in pairs])
- |
  c.set(
      title="(c) Gumbel tails",
      xlabel="fitness $f$",
      ylabel="$P_3(f)$",
      yscale="log",
      ylim=(1e-5, 200),
  )
  plot.colours(*tails)
  for name, (sample, exact) in tails.items():
      edges = np.linspace(0, min(gumbel[name].isf(1e-8), 25), 26)
      f, density = (edges[1:] + edges[:-1]) / 2, sample.fitness_density(3, edges)
      plot.points(c, name, f, density, sample.fitness_density_error(3, edges), markersize=2.6)
      check.fitness_density(sample, exact, 3, edges)
      if show_exact:
          plot.exact(c, name, f, exact.fitness_density(3, edges))
  check.conclude()
- |
  plot.panel_legend(b, "upper left")
  plot.panel_legend(c, "upper right")
  plot.legend(
      series=False,
      simulation="simulation",
      formula="large $L$",
      dashed="Eqs. 30-32",
      exact=show_exact and "exact",
  )
  plot.save(out, "other_distributions", walks=walks, seed=seed, show_exact=show_exact)
  plot
selection_coefficients:
- |
  L = 1000
  walks = 1_000_000
  seed = 1
  show_exact = True
  out = "build"
- |
  import numpy as np
  import pandas as pd

  import adaptwalk as aw
  from adaptwalk.agreement import Agreement
  from adaptwalk.plotting import Plot
- |
  families = {"algebraic": aw.Algebraic(6), "exponential": aw.Exponential(), "uniform": aw.Uniform()}
  models = {name: aw.Model(p, L) for name, p in families.items()}
  sample = {
      name: aw.simulate(models[name], walks=walks, seed=i) for i, name in enumerate(models, seed)
  }
  exact = {name: aw.solve(model) for name, model in models.items()}
  edges = np.geomspace(1e-3, 100, 26)
  s = np.sqrt(edges[1:] * edges[:-1])
- |
  check = Agreement()
  for name in families:
      check.mean_selection(sample[name], exact[name])
      for J in range(2, 6):
          check.selection_density(sample[name], exact[name], J, edges)
  check.conclude()
- |
  table = pd.DataFrame({name: pd.Series(e.mean_selection) for name, e in exact.items()}).loc[2:7]
  table["exponential, infinite L"] = aw.theory.exponential.mean_selection(table.index)
  table.rename_axis("J").round(4)
- |
  def draw(ax, name, J):
      density = sample[name].selection_density(J, edges)
      error = sample[name].selection_density_error(J, edges)
      filled = np.where(error < density / 2, density, np.nan)  # five walks or more in the bin
      plot.points(ax, f"$J = {J}$", s, filled, error, markersize=2.8)
      if show_exact:
          plot.exact(ax, f"$J = {J}$", s, exact[name].selection_density(J, edges))
      if name == "exponential":
          plot.line(ax, f"$J = {J}$", s, aw.theory.exponential.selection_density(J, s))
- |
  plot = Plot(columns=3, height=3.5)
  for ax, name in zip(plot.axes, families, strict=True):
      ax.set(title=f"({ax.get_label()}) {name}", xscale="log", yscale="log", ylim=(1e-5, 300))
      ax.set(xlabel="$s_J$", ylabel="$P(s_J)$" if name == "algebraic" else "")
      for J in range(2, 6):
          draw(ax, name, J)
  plot.legend(simulation="simulation", formula="infinite $L$", exact=show_exact and "exact")
  plot.save(out, "selection_coefficients", L=L, walks=walks, seed=seed, show_exact=show_exact)
  plot
start_of_the_walk:
- |
  L = 1000
  walks = 200_000
  seed = 1
  show_exact = True
  out = "build"
- |
  from itertools import count

  import numpy as np
  import pandas as pd

  import adaptwalk as aw
  from adaptwalk.agreement import Agreement
  from adaptwalk.plotting import Plot
- |
  variants = {
      "exponential": aw.Model(aw.Exponential(), L),
      "fixed neighbourhood": aw.Model(aw.Exponential(), L, neighbours="fixed"),
      "Kimura rule": aw.Model(aw.Exponential(), L, rule="kimura"),
      "uniform": aw.Model(aw.Uniform(), L),
  }
  ranks = [i for i in (1, 2, 4, 10, 30, 100, 300, 1000, 10**4, 10**5, 10**6) if i <= L + 1]
  fitnesses = np.linspace(0, np.log(L) + 2, 10)
  check, seeds = Agreement(), count(seed)
- |
  def answer(variant, **start):
      model = aw.Model(
          variant.distribution, L, rule=variant.rule, neighbours=variant.neighbours, **start
      )
      sample = aw.simulate(model, walks=walks, seed=next(seeds))
      row = {"simulation": sample.mean_length, "error": sample.mean_length_error, "exact": np.nan}
      if model.neighbours == "fixed":
          check.skip("the fixed neighbourhood, which has no exact value")
          return row
      check.lengths(sample, exact := aw.solve(model))
      return row | {"exact": exact.mean_length}
- |
  by_rank = {
      name: pd.DataFrame([answer(variant, start_rank=i) for i in ranks], ranks)
      for name, variant in variants.items()
  }
  by_fitness = {
      name: pd.DataFrame([answer(variant, start_fitness=f) for f in fitnesses], fitnesses)
      for name, variant in variants.items()
      if name != "uniform"
  }
  check.conclude()
- |
  table = pd.DataFrame({name: rows["simulation"] for name, rows in by_rank.items()})
  table.rename_axis("rank").round(3)
- |
  plot = Plot(columns=2)
  a, b = plot.axes
  for ax, tables in (a, by_rank), (b, by_fitness):
      for name, rows in tables.items():
          plot.points(ax, name, rows.index, rows["simulation"], rows["error"])
          if show_exact and rows["exact"].notna().any():
              plot.exact(ax, name, rows.index, rows["exact"])
  for name, alpha in ("exponential", 1 / 2), ("uniform", 2 / 3):
      plot.line(a, name, ranks, table[name].iloc[-1] + alpha * np.log(np.divide(ranks, ranks[-1])))
  a.set(
      title="(a) by rank",
      xlabel="initial rank $i$",
      ylabel=r"mean number of steps $\bar J$",
      xscale="log",
  )
  b.set(title="(b) by fitness", xlabel="initial fitness $f_0$", ylim=a.get_ylim())
  plot.legend(
      simulation="simulation", formula=r"$\alpha\,\ln i$ + constant", exact=show_exact and "exact"
  )
  plot.save(out, "start_of_the_walk", L=L, walks=walks, seed=seed, show_exact=show_exact)
  plot
your_landscape:
- |
  path = ""
  start = ""
  fitness = ""
  genotype = ""
  sheet = ""
  rule = "sswm"
  shuffles = 100
  seed = 1
  out = "build"
- |
  import warnings
  from pathlib import Path

  import numpy as np
  import pandas as pd

  import adaptwalk as aw
  from adaptwalk import arguments
  from adaptwalk.plotting import COLOURS, Plot, whole_ticks

  pd.set_option("display.html.use_mathjax", False)  # a $ in a genotype is not mathematics
- |
  if path:
      columns = genotype.split(",") if "," in genotype else genotype or None
      with warnings.catch_warnings(record=True) as caught:
          warnings.simplefilter("always", aw.DataWarning)
          landscape = aw.read_landscape(
              path, fitness=fitness or None, genotype=columns, sheet=sheet or None
          )
      for warning in caught:
          print(f"Warning: {warning.message}")
  else:
      landscape = aw.landscapes.rough_mount_fuji(5, slope=0.5, seed=seed)
  print(landscape)
  print("Missing genotypes and measurement noise both create false peaks, which shorten the walks.")
- |
  origin = start or min(landscape, key=landscape.get)
  exact = landscape.solve(origin, rule)
  print(f"From {landscape.label(origin)}, a walk takes {exact.mean_length:.4f} steps on average.")
  paths = [(" → ".join(map(landscape.label, p)), chance) for p, chance in exact.likeliest_paths(5)]
  pd.set_option("display.max_colwidth", None)
  pd.DataFrame(paths, columns=["likeliest paths", "probability"]).round(4)
- |
  rng = np.random.default_rng(arguments.count("seed", seed, 0))
  seeds = rng.integers(2**32, size=arguments.count("shuffles", shuffles, 1))
  pmfs = [landscape.shuffled(seed=i, keep=origin).solve(origin, rule).length_pmf for i in seeds]
  shuffled = pd.DataFrame(map(pd.Series, pmfs)).fillna(0)
  means = shuffled @ shuffled.columns.to_numpy()
  print(f"Shuffled, it takes {means.mean():.2f} ± {means.sem():.2f} steps.")
- |
  def short(g):
      label = landscape.label(g)
      return label if len(label) <= 24 else f"{label[:11]}…{label[-11:]}"


  def place(g):
      """Mutations from the start, and fitness."""
      return sum(a != b for a, b in zip(g, exact.start, strict=True)), landscape[g]


  ends = dict(list(exact.endpoints.items())[:8])
  small = len(landscape) <= 128
- |
  plot = Plot(columns=3 if small else 2, height=3.6)
  lengths, bars = plot.axes[-2:]
  name = "this landscape" if path else "simulated example"
  J = np.flatnonzero(exact.length_pmf > 1e-5)
  lengths.bar(J, exact.length_pmf[J], color=COLOURS[0], width=0.6)
  plot.colours(name)
  plot.note(lengths, name, "exact", J, exact.length_pmf[J])
  common = shuffled.loc[:, shuffled.mean() > 1e-5]
  plot.points(lengths, "shuffled", common.columns, common.mean(), common.sem(), linestyle="-")
  lengths.set(title=f"({lengths.get_label()}) lengths", xlabel="number of steps $J$", ylabel="$Q_J$")
  bars.barh(range(len(ends)), ends.values(), color=COLOURS[0], height=0.6)
  bars.set_yticks(range(len(ends)), map(short, ends), parse_math=False)
  bars.set(
      title=f"({bars.get_label()}) endpoints",
      xlabel="probability",
      ylim=(max(len(ends), 4) - 0.5, -0.5),
  )
  plot.note(
      bars, name, "endpoint", [*map(landscape.label, exact.endpoints)], exact.endpoints.values()
  )
- |
  if small:
      ax = plot.axes[0]
      for (a, b), flow in exact.flow.items():
          line = np.transpose([place(a), place(b)])
          ax.plot(
              *line, color=COLOURS[0], linewidth=0.15 + 5 * flow, alpha=0.6, solid_capstyle="round"
          )
          plot.note(ax, name, "flow", [f"{landscape.label(a)} to {landscape.label(b)}"], [flow])
      ax.plot(*np.transpose([*map(place, landscape)]), ".", color="0.35")
      ax.plot(*np.transpose([*map(place, landscape.peaks)]), "^", color="black", markersize=5)
      plot.note(ax, name, "fitness", [*map(landscape.label, landscape)], landscape.values())
      ax.set(
          title="(a) flow, and peaks $\\blacktriangle$",
          xlabel="mutations from the start",
          ylabel="fitness",
      )
  else:
      print("Left out: the flow, which cannot be read with more than 128 genotypes.")
- |
  whole_ticks(*plot.axes[:-1])
  plot.legend()
  reading = {"path": Path(path).name, "fitness": fitness, "genotype": genotype, "sheet": sheet}
  plot.save(out, "your_landscape", **reading, start=origin, rule=rule, shuffles=shuffles, seed=seed)
  plot
