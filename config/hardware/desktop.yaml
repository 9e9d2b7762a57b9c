# The desktop of the paper.
threads: 4
memory_mb: 16384
