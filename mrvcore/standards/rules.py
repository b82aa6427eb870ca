"""The standards. To add one, add an entry to RULES.

The flag `--rule`, the pages' menus, the planner's limits and the reports all follow from the entry.
`conditions.py` has the kinds of condition. Check this one with `mrvcore plan --rule toy`:

    "toy": Rule(
        "Toy Standard",
        quantile=0.8,  # the deduction is t(0.8) × SE / change
        usual_buffer=0.1,
        source="The Toy Standard, section 1.",
        conditions=(conditions.stratum_size(5, "The Toy Standard, section 2"),),
    ),
"""

from mrvcore.standards import conditions
from mrvcore.standards.rule import Rule
from mrvcore.standards.survey import Provision

_ADMITS = "admits model-assisted estimates"
_AUSTRALIA = "Australia's soil carbon method of 2021"
_EUROPE = "The EU carbon-farming act of 2026"

LOSSES = "A measured loss"
CONTROL_MATCH = "What control sites must match"
LAND_LEAVES = "Land that leaves"
LAND_JOINS = "Land that joins"
MAPS = "Maps from remote sensing"

_VM0042 = Rule(
    "Verra VM0042",
    quantile=2 / 3,
    usual_buffer=0.12,
    source="VM0042 v2.2, equation 74; the floor on n is from the VCS Methodology "
    "Requirements v5.0, section 2.4.",
    enlarges_losses="equations 44 and 45",
    life=(20, 100),
    conditions=(
        conditions.stratified(2, "VM0042 v2.2, section 8.2.1.2"),
        conditions.stratum_size(3, "VM0042 v2.2, which says 'should'"),
        conditions.stratified_in_fields("VM0042 v2.2, section 8.2.1.2 and appendix 6"),
        conditions.control_sites(3, "VM0042 v2.2, section 8.2"),
        conditions.controls_in_strata("VM0042 v2.2, section 8.2 and equation 70"),
        conditions.starting_carbon(0.90, "VM0042 v2.2, table 7"),
        conditions.equivalent_mass("VM0042 v2.2, section 8.2.1.3"),
        conditions.heaviest_reference_mass("VM0042 v2.2, section 8.2.1.6"),
        conditions.depth(30, "VM0042 v2.2, section 8.2.1.3"),
        conditions.cores_deeper_than(30, "VM0042 v2.2, section 8.2.1.3"),
        conditions.increments(2, "VM0042 v2.2, section 8.2.1.3"),
        conditions.model_assisted(
            None,
            "does not mention model-assisted estimates, which only a draft handbook endorses",
            "VM0042 v2.2; Verra's draft sampling handbook of March 2026",
        ),
        conditions.interval(5, "VM0042 v2.2"),
        conditions.same_season("VM0042 v2.2, section 8.2.1.1"),
        conditions.precision(10, "VCS Methodology Requirements v5.0, section 2.4"),
    ),
    provisions=(
        Provision(
            CONTROL_MATCH,
            "Control sites lie within 250 km and never move, and each stratum needs one. They "
            "must match the project in slope, texture, soil group, recent management, former land "
            "cover, ecoregion, climate zone, rainfall (within 100 mm) and carbon content. Samples "
            "can test only the last of these.",
            "VM0042 v2.2, section 8.2 and table 7",
        ),
        Provision(
            LOSSES,
            "A loss is enlarged by its uncertainty, and is a reversal even if sampling error "
            "caused it. If it was avoidable, nothing is issued until it is made good.",
            "VM0042 v2.2, equations 44 and 45; VCS Standard v5.0",
        ),
        Provision(
            "The project's life",
            "A project is credited for 20 to 100 years, and monitored for at least 40.",
            "VCS Standard v5.0, sections 3.8.4 and 3.2.12",
        ),
        Provision(
            LAND_LEAVES,
            "Land that leaves the project counts as the loss of all its verified credits, unless "
            "it is still monitored.",
            "VCS Standard v5.0, section 3.2.19",
        ),
        Provision(
            LAND_JOINS,
            "Land joins in batches, at a verification, and is credited only until the project "
            "ends.",
            "VCS Standard v5.0, sections 3.5.8 and 3.5.10",
        ),
        Provision(
            MAPS,
            "Digital soil mapping from remote sensing brings in Verra's tool VT0014, which has "
            "the model validated on the project. A verifier may hold that against any map, even "
            "one that only assists the estimate.",
            "VM0042 v2.2, section 8.2.1.4; VT0014",
            second_hand=True,
        ),
    ),
)

_GOLD_STANDARD = Rule(
    "Gold Standard",
    quantile=0.95,
    allowance=0.20,
    usual_buffer=0.20,
    source="Soil Organic Carbon Framework v1.0, equations 10 and 11; the buffer is from the "
    "Product Requirements v3.2, section 11.1.1.",
    life=(5, 20),
    conditions=(
        conditions.stratified(2, "SOC Framework v1.0, 6-7", by="soil, climate and management"),
        conditions.stratum_size(3, "SOC Framework v1.0: 'adequate', and its t table starts at 3"),
        conditions.fields_not_established("SOC Framework v1.0"),
        conditions.model_assisted(True, _ADMITS, "SOC Model Requirements 402.7"),
    ),
    provisions=(
        Provision(
            LOSSES,
            "After a loss, nothing is issued until the shortfall is made good.",
            "Product Requirements v3.2, section 11.4",
        ),
        Provision(
            LAND_LEAVES,
            "Land that leaves the project counts as the loss of the credits that it earned.",
            "Gold Standard's requirements, section 4.1",
        ),
    ),
)

_ACCU = Rule(
    "Australia (ACCU)",
    quantile=0.60,
    usual_buffer=0.05,
    source="The Australian soil carbon method of 2021. A 25-year permanence period adds "
    "20 % to the 5 % buffer.",
    second_hand="the 60 % quantile",
    permanence_discounts={25: 0.20, 100: 0.0},
    conditions=(
        conditions.stratified(3, _AUSTRALIA, second_hand=True),
        conditions.stratum_size(3, _AUSTRALIA, second_hand=True),
        conditions.fields_not_established(_AUSTRALIA),
        conditions.model_assisted(True, _ADMITS, "Awad and Scharwächter", second_hand=True),
        conditions.not_established("Other", ("control sites", "soil mass"), _AUSTRALIA),
    ),
    provisions=(
        Provision(
            "Permanence",
            "The carbon must be kept for 100 years, or for 25 years at the cost of a further "
            "20 % of the credits.",
            _AUSTRALIA,
            second_hand=True,
        ),
        Provision(
            "Temporary holdback",
            "A quarter of the credits is held back for a time after the first re-sampling. The "
            "figures here leave that delay out.",
            "The Clean Energy Regulator's page on the method",
        ),
    ),
)

_CRCF = Rule(
    "EU CRCF",
    quantile=0.70,
    floor=0.08,
    source="The EU carbon-farming act of 2026. No usual buffer was found.",
    second_hand="the whole rule, and the 70 % quantile has a single source",
    conditions=(
        conditions.not_established(conditions.STRATA, ("strata",), _EUROPE),
        conditions.fields_not_established(_EUROPE),
        conditions.not_established("Other", ("control sites", "soil mass", "maps"), _EUROPE),
    ),
)

RULES = {"vm0042": _VM0042, "gold-standard": _GOLD_STANDARD, "accu": _ACCU, "crcf": _CRCF}
