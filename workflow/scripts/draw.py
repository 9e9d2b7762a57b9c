from faircenter.suite import steps

steps.main(steps.draw, snakemake)
