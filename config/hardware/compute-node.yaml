# The compute node of the paper.
threads: 20
memory_mb: 65536
