from faircenter.bench import steps

steps.main(steps.compare_hardware, snakemake)
