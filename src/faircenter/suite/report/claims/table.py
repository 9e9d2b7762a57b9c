"""Every claim, in the order of the report."""

from faircenter.suite.report.claims import bicriteria, feasibility, quality, solvers, variance

CLAIMS = {
    claim.name: claim
    for module in (quality, feasibility, bicriteria, solvers, variance)
    for claim in module.CLAIMS
}
