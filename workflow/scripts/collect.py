from faircenter.bench import steps

steps.main(steps.collect, snakemake)
