from faircenter.suite import steps

steps.main(steps.prepare_dataset, snakemake)
