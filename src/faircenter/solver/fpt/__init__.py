"""The parts of the paper's two approximation algorithms; `scheme.py` puts them together."""
