from faircenter.suite import steps

steps.main(steps.export_instances, snakemake)
