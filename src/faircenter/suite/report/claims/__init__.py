"""The paper's empirical claims, each judged from the records."""
