# README.md, beside this file, explains every key. Override one with --config key=value.
preset: demo
hardware: [desktop, compute-node]
