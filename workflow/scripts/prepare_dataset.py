from faircenter.bench import steps

steps.main(steps.prepare_dataset, snakemake)
