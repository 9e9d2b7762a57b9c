# The fair k-center setting of Kleindessner, Awasthi and Morgenstern (ICML 2019). They also give 100
# random rows as centres beforehand, outside the quotas. We give none, or the first 100 in the
# members named `-given`, so our radii are not theirs.
# The lower quotas add up to k, so each group gets exactly its number.
format_version: 1
credit: >-
  Barry Becker, Ronny Kohavi: Adult. UCI Machine Learning Repository, doi:10.24432/C5XW20. CC BY
  4.0. Setting: M. Kleindessner, P. Awasthi, J. Morgenstern, ICML 2019.
source:
  url: https://archive.ics.uci.edu/static/public/2/adult.zip
  member: [adult.data]
  fallback_url: https://archive.ics.uci.edu/ml/machine-learning-databases/adult/adult.data
  mirror_path: 2/adult.data
  sha256: 5b00264637dbfec36bdeaab5676b0b309ff9eb788d63554ca0a249491c86603d
read:
  separator: ","
  header_row: 0
  columns: [age, workclass, fnlwgt, education, education-num, marital-status, occupation,
    relationship, race, sex, capital-gain, capital-loss, hours-per-week, native-country, income]
first_rows: 25000
features: [age, fnlwgt, education-num, capital-gain, capital-loss, hours-per-week]
metric: manhattan
members:
  adult-sex:
    k: 400
    groups: &sexes
      - {where: sex=Female, at_least: 200}
      - {where: sex=Male, at_least: 200}
  adult-race:
    k: 250
    groups: &races
      - {where: race=White, at_least: 50}
      - {where: race=Black, at_least: 50}
      - {where: race=Asian-Pac-Islander, at_least: 50}
      - {where: race=Amer-Indian-Eskimo, at_least: 50}
      - {where: race=Other, at_least: 50}
  adult-sex-given: {k: 500, given_rows: 100, groups: *sexes}
  adult-race-given: {k: 350, given_rows: 100, groups: *races}
