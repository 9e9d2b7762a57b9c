format_version: 1
credit: >-
  V. Rajkovic: Nursery. UCI Machine Learning Repository, doi:10.24432/C5P88W. CC BY 4.0.
source:
  url: https://archive.ics.uci.edu/static/public/76/nursery.zip
  member: [nursery.data]
  fallback_url: https://archive.ics.uci.edu/ml/machine-learning-databases/nursery/nursery.data
  mirror_path: 76/nursery.data
  sha256: 8e0389c3dd37590248a921c2726d869ee96b817761a35eb8416afa24f31f931d
read:
  separator: ","
  header_row: 0
  columns: [parents, has_nurs, form, children, housing, finance, social, health, class]
preparation: paper
k: 6
groups:
  - {name: convenient finances, where: finance=convenient, at_least: 3}
  - {name: inconvenient finances, where: finance=inconv, at_least: 3}
  - {name: foster family, where: form=foster, at_least: 2}
  - {name: over three children, where: children=more, at_least: 1}
