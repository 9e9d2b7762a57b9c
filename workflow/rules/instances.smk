# A sweep of an earlier config may have either name, and keeps it.
if "export" not in SUITE.items:

    rule export:
        """Save every instance on a dataset in plain files."""
        input:
            SUITE.notes(SUITE.jobs),
        output:
            directory(EXPORTED / PRESET),
        log:
            f"results/logs/{PRESET}/export.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            root=str(ROOT),
            plan=lambda _: digest({name: it.identity for name, it in SUITE.exported.items()}),
        script:
            "../scripts/export_instances.py"


if "best_known" not in SUITE.items:

    rule best_known:
        """Improve datasets/best-known.csv. With no declared output it always runs."""
        input:
            SUITE.notes(SUITE.jobs_of_sets),
            list(map(SUITE.summary, SUITE.jobs_of_sets)),
        log:
            f"results/logs/{PRESET}/best_known.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            root=str(ROOT),
        script:
            "../scripts/update_best_known.py"
