from faircenter.bench import steps

steps.main(steps.draw, snakemake)
