# The demo's dataset, which needs no download. It is not the paper's `diabetes`.
format_version: 1
credit: >-
  B. Efron, T. Hastie, I. Johnstone, R. Tibshirani: the diabetes study in Least Angle Regression,
  Annals of Statistics, 2004, as shipped with scikit-learn.
source:
  sklearn: diabetes
preparation: paper
k: 6
groups:
  - {name: sex 1, where: sex=1, at_least: 3}
  - {name: sex 2, where: sex=2, at_least: 3}
  - {name: 60 and over, where: age>=60, at_least: 2}
  - {name: under 30, where: age<30, at_least: 1}
