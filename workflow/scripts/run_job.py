from faircenter.bench import steps

steps.main(steps.run_job, snakemake)
