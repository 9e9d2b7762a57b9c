"""Tables, figures and the HTML report. They read run records and nothing else."""
