"""What a claim earns, in words that agree with its ledger."""

from collections.abc import Iterator, Sequence

from mrvcore.analysis.estimates.crediting import CreditClaim, claim, permanence_discount
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.wording import level, listing, money, rounded


def credit_verdict(credit_claim: CreditClaim, periods: Sequence[str]) -> str:
    """The credits or the loss, for periods with these labels."""
    if len(periods) == 1:
        if credit_claim.is_loss:
            return _single_loss(credit_claim)
        return _earnings(credit_claim, "It")
    subject = f"Over {len(periods)} periods it"
    if credit_claim.lacks_baseline:
        subject = f"Over {len(periods)} periods, which lack a baseline, it"
    return " ".join([_earnings(credit_claim, subject), *_losses(credit_claim, periods)])


def about_periods(analysis: Analysis) -> list[str]:
    """How to read the table of periods."""
    lines = []
    if analysis.periods_lack_baseline:
        lines.append("These periods lack a baseline: no control sites are subtracted from them.")
    elif analysis.controls:
        lines.append("The change on the control sites is subtracted within each period.")
    credit_claim = claim(analysis)
    if credit_claim is None:
        return lines
    lines.append(
        "Each period is credited on its own change and standard error, so the total need not match "
        "a single claim from the first campaign to the last."
    )
    if credit_claim.rule.enlarges_losses and credit_claim.ledger.losses.any():
        lines.append(f"{credit_claim.rule.title} enlarges a loss by its uncertainty.")
    if credit_claim.failures:
        lines.append("Nothing is issued while a condition of the standard is not met.")
    if not credit_claim.area:
        lines.append("Without the area, the figures are for one hectare.")
    return lines


def issued_title(credit_claim: CreditClaim) -> str:
    """What a table or a chart calls the ledger's credits, which may not have been earned."""
    if not credit_claim.failures:
        return "Issued"
    if credit_claim.lacks_baseline:
        return "Issuable if the baseline were zero"
    return "Issuable if admitted"


def about_permanence(analysis: Analysis) -> list[str]:
    options = analysis.request.crediting
    discount = permanence_discount(options)
    if not (discount and analysis.is_change and analysis.read.scale.is_stock):
        return []
    return [
        f"A permanence period of {options.permanence} years withholds {level(discount)} of the "
        "credits, on top of the buffer."
    ]


def _earnings(credit_claim: CreditClaim, subject: str) -> str:
    title = credit_claim.rule.title
    if credit_claim.failures:
        topics = listing(finding.condition.topic.lower() for finding in credit_claim.failures)
        return f"{subject} earns no credits under {title}, whose conditions it fails on {topics}."
    if credit_claim.credits is None:
        return f"Credits under {title} need the area."
    text = f"{subject} earns {money(credit_claim.credits)} credits under {title}"
    if credit_claim.unknowns:
        topics = listing(_unknown_matters(credit_claim), most=3)
        text += f", unless it fails a condition that is unknown here ({topics})"
    return f"{text}."


def _unknown_matters(credit_claim: CreditClaim) -> Iterator[str]:
    for finding in credit_claim.unknowns:
        yield from finding.condition.matters or [finding.condition.topic.lower()]


def _single_loss(credit_claim: CreditClaim) -> str:
    rule = credit_claim.rule
    uncertainty = credit_claim.change.standard_error
    measured = f"loss of {rounded(-credit_claim.change.mean, uncertainty)} t C/ha"
    if rule.enlarges_losses:
        booking = (
            f"{rule.title} enlarges a loss by its uncertainty, so the {measured} counts as "
            f"{rounded(credit_claim.loss_per_hectare, uncertainty)} ({rule.enlarges_losses})."
        )
    else:
        booking = f"Under {rule.title} the {measured} is booked as measured."
    if credit_claim.loss:
        return f"This is a loss. {booking} That is {money(credit_claim.loss)} t CO2e."
    return f"This is a loss. {booking}"


def _losses(credit_claim: CreditClaim, periods: Sequence[str]) -> list[str]:
    """The losses that are still to be made good, or else those that later gains have made good."""
    ledger = credit_claim.ledger
    losing = [period for period, loss in enumerate(ledger.losses) if loss > 0]
    if not losing:
        return []
    if not credit_claim.ends_in_loss:
        verb = "has" if len(losing) == 1 else "have"
        return [f"The {_loss_in(losing, periods)} {verb} been made good."]

    is_below_mark = ledger.running < ledger.mark
    outstanding = [period for period in losing if is_below_mark[period:].all()]
    losses = _loss_in(outstanding, periods)
    if credit_claim.shortfall is None:
        verb = "is" if len(outstanding) == 1 else "are"
        return [f"The {losses} {verb} still to be made good."]
    shortfall = money(credit_claim.shortfall)
    return [f"After the {losses}, {shortfall} t CO2e are still to be made good."]


def _loss_in(losing: Sequence[int], periods: Sequence[str]) -> str:
    noun = "loss" if len(losing) == 1 else "losses"
    spans = listing((f"from {periods[period]}" for period in losing), most=3)
    return f"{noun} {spans}"
