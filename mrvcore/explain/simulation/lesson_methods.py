"""Each lesson's formulas, and a few lines of code that repeat it. A test runs the lines."""

from dataclasses import dataclass
from textwrap import dedent


@dataclass(frozen=True)
class LessonMethod:
    formulas: tuple[str, ...]  # in TeX
    symbols: str  # what they stand for, in Markdown
    code: str
    prints: str
    language: str = "python"  # or "bash", where only the command offers the method


def _lines(text: str) -> str:
    return dedent(text).strip()


ONE_CAMPAIGN = LessonMethod(
    (r"\bar z_S = \frac{1}{n} \sum z_k \qquad \text{SE} = \frac{s}{\sqrt n}",),
    "$z_k$ is the stock at point $k$, and $s$ the standard deviation of the $n$ stocks.",
    _lines("""
        import numpy as np
        import mrvcore
        from mrvcore.simulation import make_population

        land = make_population(variance=225, r2=0.6)
        stocks = np.random.default_rng(1).choice(land.stock, size=40)
        result = mrvcore.estimate(stocks)
        print(f"{result.mean:.1f} ± {result.standard_error:.1f}, and the truth is {land.mean:.1f}")
    """),
    "78.9 ± 2.7, and the truth is 80.0",
)
CORRECTION = LessonMethod(
    (
        r"\hat z = \bar z_S + \hat b\,(\bar x - \bar x_S)",
        r"\text{SE}^2 = \frac{\sum (g_k e_k)^2}{n^2} \qquad "
        r"g_k = 1 + \frac{n\,(\bar x - \bar x_S)(x_k - \bar x_S)}{\sum (x_j - \bar x_S)^2}",
    ),
    r"$\bar x$ is the map's mean over the field, and $\bar x_S$ its mean at the points. "
    r"$\hat b$ is the fitted slope, $e_k$ a point's residual, and $g_k$ its g-weight.",
    _lines("""
        import numpy as np
        import mrvcore
        from mrvcore.simulation import make_population

        land = make_population(variance=225, r2=0.6)
        low_map = land.mapped - 10
        points = np.random.default_rng(1).integers(len(low_map), size=40)
        result = mrvcore.estimate(
            land.stock[points], covariates=low_map[points], population_means=low_map.mean()
        )
        print(f"{result.mean:.1f} ± {result.standard_error:.1f}, and the truth is {land.mean:.1f}")
    """),
    "79.4 ± 1.6, and the truth is 80.0",
)
MANY_CAMPAIGNS = LessonMethod(
    (
        r"\hat z \pm t_{0.975,\,\text{df}} \cdot \text{SE}",
        r"\text{SE}_\text{plain} = \frac{\sigma}{\sqrt n} \qquad "
        r"\text{SE}_\text{regression} \approx \sigma \sqrt{\frac{1 - r^2}{n}}",
    ),
    r"$\sigma$ is the stocks' standard deviation, which each campaign estimates. Student's $t$ has "
    "$n - 1$ degrees of freedom for the plain mean, and $n - 2$ for the regression.",
    _lines("""
        from mrvcore.simulation import make_population, simulate

        land = make_population(variance=225, r2=0.6)
        plain, regression, _ = simulate(land, [40])
        for row in (plain, regression):
            print(f"±{row.margin:.1f} misses {100 * (1 - row.coverage):.1f} in a hundred")
    """),
    "±4.8 misses 5.2 in a hundred\n±3.0 misses 5.6 in a hundred",
)
WRONG_MAP = LessonMethod(
    (
        r"x' = a + c\,x \quad\Rightarrow\quad "
        r"\hat b'\,(\bar x' - \bar x'_S) = \hat b\,(\bar x - \bar x_S)",
        r"\text{SE} \approx \sigma \sqrt{\frac{1 - r^2}{n}} \qquad \text{bias} \approx b\,d",
    ),
    "A shift $a$ and a factor $c$ cancel in the correction. Noise lowers $r^2$, and so widens the "
    "standard error. Only an error $d$ in the map's stated mean biases the estimate.",
    _lines("""
        from mrvcore.simulation import make_population, resampled_population, simulate

        land = make_population(variance=225, r2=0.6)
        misled = resampled_population(land.stock, land.mapped + 15)
        _, regression, _ = simulate(misled, [40])
        print(f"The bias is {regression.bias:.2f} ± {regression.bias_mcse:.2f}")
    """),
    "The bias is 0.00 ± 0.02",
)
MONEY = LessonMethod(
    (
        r"\text{SE} \propto \sqrt{\frac{1 - r^2}{n}} \qquad "
        r"\text{cost} = K \cdot \text{SE} + c\,n \qquad n^* \propto \sqrt[3]{1 - r^2}",
    ),
    "$K$ is the money that the deduction takes for each unit of standard error, and $c$ the cost "
    "of a sample. $n^*$ makes their sum least.",
    _lines("""
        from mrvcore.economics import Scenario, plan

        result = plan(Scenario(r2=0.3, price=40))
        print(result.hte.optimum.n, "samples without the map")
        print(result.regression.optimum.n, "with it")
    """),
    "785 samples without the map\n698 with it",
)
STRATA = LessonMethod(
    (r"\hat z = \sum W_h\,\bar z_h \qquad \text{SE}^2 = \sum W_h^2\,\frac{s_h^2}{n_h}",),
    r"Stratum $h$ has the share $W_h$ of the area. Its $n_h$ samples have the mean $\bar z_h$ and "
    "the standard deviation $s_h$. Differences between strata are not in the standard error.",
    _lines("""
        from mrvcore.simulation import make_population, simulate

        land = make_population(variance=225, r2=0.6)
        for sampling in ("simple", "map-strata"):
            plain, regression, _ = simulate(land, [40], sampling=sampling)
            print(f"{sampling}: {plain.mc_variance**0.5:.1f} and {regression.mc_variance**0.5:.1f}")
    """),
    "simple: 2.4 and 1.5\nmap-strata: 1.6 and 1.5",
)
REVISITING = LessonMethod(
    (
        r"\text{SE}_\text{new} = \sigma \sqrt{\frac{2}{n}} \qquad "
        r"\text{SE}_\text{same} = \sigma \sqrt{\frac{2\,(1 - \rho)}{n}}",
    ),
    r"$\sigma$ is the stocks' standard deviation, and $\rho$ the correlation between two visits.",
    _lines("""
        import numpy as np
        import mrvcore

        rng = np.random.default_rng(1)
        covariance = 225 * np.array([[1, 0.7], [0.7, 1]])
        before, after = rng.multivariate_normal([80, 82], covariance, 40, method="cholesky").T
        elsewhere = rng.normal(82, 15, 40)
        new = mrvcore.difference(mrvcore.estimate(elsewhere), mrvcore.estimate(before))
        same = mrvcore.estimate(after - before)
        print(f"±{new.standard_error:.1f} with new points")
        print(f"±{same.standard_error:.1f} with the same")
    """),
    "±2.9 with new points\n±1.4 with the same",
)
KRIGING = LessonMethod(
    (
        r"\hat z = \sum \lambda_k z_k \qquad \text{SE}^2 = \bar C_{AA} "
        r"- 2 \sum \lambda_k \bar C_{kA} + \sum \sum \lambda_k \lambda_j C_{kj}",
    ),
    r"The variogram gives the covariances $C$: between points, between a point and the area $A$, "
    r"and within the area. The weights $\lambda$ make this standard error least, and reproduce the "
    "map's mean. The measured stocks are not in it, so it cannot notice a wrong variogram.",
    _lines(r"""
        mrvcore simulate --variance 225 --n 100 --replicates 1000 --range-delta 60 --nugget 0.8 \
            --kriging --assume-nugget 0.1 --assume-range 60
    """),
    "estimator   SE formula  variance    n  bias ± MC error      p         coverage  ...\n"
    "SRE-corr      g-weight       225  100   -0.058 ± 0.040  0.149  0.9420 ± 0.0074  ...\n"
    "kriging        kriging       225  100   -0.067 ± 0.042  0.109  0.8430 ± 0.0115  ...",
    language="bash",
)
FIELDS = LessonMethod(
    (
        r"\text{SE}_\text{right} = \frac{s_\text{fields}}{\sqrt k} \qquad "
        r"\text{SE}_\text{wrong} = \frac{s_\text{points}}{\sqrt{k\,m}}",
        r"\text{design effect} = 1 + (m - 1)\,\rho",
    ),
    r"There are $k$ fields of $m$ points. $s_\text{fields}$ is the standard deviation of the "
    r"fields' means, with $k - 1$ degrees of freedom, and $s_\text{points}$ that of all points. "
    r"$\rho$ is the share of the variance between fields: the intraclass correlation.",
    _lines("""
        from mrvcore.simulation import make_population, simulate

        land = make_population(variance=225, r2=0.6)
        right, _, _, wrong = simulate(
            land, [100], sampling="fields", points_per_field=10, field_share=0.3, replicates=4000
        )
        print(f"As independent, ±{wrong.margin:.1f} holds the truth {wrong.coverage:.0%}")
        print(f"By fields, ±{right.margin:.1f} holds the truth {right.coverage:.0%}")
    """),
    "As independent, ±2.9 holds the truth 69%\nBy fields, ±6.3 holds the truth 95%",
)
