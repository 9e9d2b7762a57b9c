"""Every claim, in the order of the report."""

from faircenter.report.claims import bicriteria, feasibility, solvers

CLAIMS = {it.name: it for it in (*feasibility.CLAIMS, *bicriteria.CLAIMS, *solvers.CLAIMS)}
