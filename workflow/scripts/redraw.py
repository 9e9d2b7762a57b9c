from faircenter.suite import steps

steps.main(steps.redraw, snakemake)
