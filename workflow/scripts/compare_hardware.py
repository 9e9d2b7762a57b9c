from faircenter.suite import steps

steps.main(steps.compare_hardware, snakemake)
