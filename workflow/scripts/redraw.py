from faircenter.bench import steps

steps.main(steps.redraw, snakemake)
