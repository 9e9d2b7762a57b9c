from faircenter.suite import steps

steps.main(steps.update_best_known, snakemake)
