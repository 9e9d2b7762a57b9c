from faircenter.suite import steps

steps.main(steps.run_job, snakemake)
