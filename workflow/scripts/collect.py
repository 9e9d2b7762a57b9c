from faircenter.suite import steps

steps.main(steps.collect, snakemake)
