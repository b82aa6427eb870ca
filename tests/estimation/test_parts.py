import numpy as np
import pytest

from mrvcore import Design, FirstPhase, Grid, InputError, estimate_parts
from mrvcore.simulation import make_population

RNG = np.random.default_rng(0)
FARMS = np.array([*RNG.permutation(np.resize(["A", "B", "C"], 39)), "lone"])
STRATA = np.resize(["wet", "dry"], 40)
DESIGN = Design.stratified(STRATA, {"wet": 1, "dry": 4}, weights=RNG.uniform(1, 2, 40))
X = RNG.normal(size=(40, 2))
Z = 60 + X @ [6, 2] + 9 * (FARMS == "B") + RNG.normal(0, 4, 40)
MEANS = {"A": [0.1, 0.2], "B": [-0.3, 0.0], "C": [0.5, -0.4], "unsampled": [0, 0]}


@pytest.mark.parametrize("count", [0, 2])
def test_parts_equal_refitting_without_each_point(count):
    columns = np.column_stack([FARMS[:, None] == ["A", "B", "C", "lone"], X[:, :count]])
    at_means = np.column_stack([np.eye(3, 4), np.array([*MEANS.values()])[:3, :count]])

    def refit(weights):
        root = np.sqrt(weights)
        return at_means @ np.linalg.lstsq(columns * root[:, None], Z * root)[0]

    whole, variances = refit(DESIGN.weights), 0
    for k in range(40):
        weights = DESIGN.weights * np.where(STRATA[k] == STRATA, 20 / 19, 1) * (np.arange(40) != k)
        variances += 19 / 20 * (refit(weights) - whole) ** 2
    model = {"covariates": X, "population_means": MEANS} if count else {}
    parts = estimate_parts(Z, FARMS, design=DESIGN, **model)
    estimates = [parts[name].estimate for name in "ABC"]
    assert [farm.mean for farm in estimates] == pytest.approx(whole)
    assert [farm.standard_error**2 for farm in estimates] == pytest.approx(variances)
    assert [farm.df for farm in estimates] == [12, 12, 12]


def test_parts_with_too_few_samples_are_listed_without_an_estimate():
    parts = estimate_parts(Z, FARMS, covariates=X, population_means=MEANS)
    thin = {name: (part.n, part.estimate) for name, part in parts.items() if not part.stands_alone}
    assert thin == {"unsampled": (0, None), "lone": (1, None)}
    assert [part.estimate for part in estimate_parts([1, 2], ["a", "b"]).values()] == [None, None]


def test_a_covariate_that_is_constant_in_each_part_is_left_out():
    with_flag = {name: [*row, name == "B"] for name, row in MEANS.items()}
    flagged = estimate_parts(
        Z, FARMS, covariates=np.c_[X, FARMS == "B"], population_means=with_flag
    )
    plain = estimate_parts(Z, FARMS, covariates=X, population_means=MEANS)
    assert flagged["A"].estimate.margin() == pytest.approx(plain["A"].estimate.margin())


def test_a_first_phase_adds_each_parts_own_error():
    scans, farms = np.random.default_rng(1).normal(size=90), np.resize(["A", "B", "C"], 90)
    exact = 3 * X[:, 0] + 9 * (FARMS == "B")
    for kind, share in ((Grid, 0), (FirstPhase, 1)):
        parts = estimate_parts(
            exact, FARMS, covariates=X[:, 0], population=kind(scans, parts=farms)
        )
        predictions = 3 * scans[farms == "B"] + 9
        assert parts["B"].estimate.mean == pytest.approx(predictions.mean())
        assert parts["B"].estimate.standard_error ** 2 == pytest.approx(
            share * predictions.var(ddof=1) / 30
        )


def test_farms_of_six_samples_cover_on_a_gaussian_field():
    table, rng = make_population(900, 0.5).table, np.random.default_rng(1)
    farm_of = np.arange(len(table)) * 12 // len(table)
    truths, means = (np.bincount(farm_of, table[:, j]) / np.bincount(farm_of) for j in (0, 1))
    covered = []
    for cells in rng.integers(len(table), size=(800, 72)):
        z, x = table[cells, :2].T
        parts = estimate_parts(
            z, farm_of[cells], covariates=x, population_means=dict(enumerate(means))
        )
        farms = {int(name): part.estimate for name, part in parts.items() if part.estimate}
        covered += [abs(farm.mean - truths[j]) <= farm.margin() for j, farm in farms.items()]
    assert 0.94 <= np.mean(covered) <= 0.975


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"population_means": {"A": [0, 0]}}, "no covariate means for part 'B' and 'C'"),
        ({"population_means": [0, 0]}, "each part's label"),
        ({"population_means": dict.fromkeys("ABC", 0)}, "each of the 2 covariates"),
        ({"population": X}, "each row's part"),
    ],
)
def test_faulty_means_are_named(options, cause):
    with pytest.raises(InputError, match=cause):
        estimate_parts(Z, FARMS, covariates=X, **options)
