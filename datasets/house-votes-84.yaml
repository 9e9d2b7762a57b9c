format_version: 1
credit: >-
  Congressional Quarterly Almanac (source), J. Schlimmer (donor): Congressional Voting Records.
  UCI Machine Learning Repository, doi:10.24432/C5C01P. CC BY 4.0.
source:
  url: https://archive.ics.uci.edu/static/public/105/congressional+voting+records.zip
  member: [house-votes-84.data]
  fallback_url: https://archive.ics.uci.edu/ml/machine-learning-databases/voting-records/house-votes-84.data
  mirror_path: 105/house-votes-84.data
  sha256: c87c14110a5ba91d4a1e313ec7392824458152bf071fa5f5452340488337936e
read:
  separator: ","
  header_row: 0
  columns: [Class Name, handicapped-infants, water-project-cost-sharing,
    adoption-of-the-budget-resolution, physician-fee-freeze, el-salvador-aid,
    religious-groups-in-schools, anti-satellite-test-ban, aid-to-nicaraguan-contras, mx-missile,
    immigration, synfuels-corporation-cutback, education-spending, superfund-right-to-sue, crime,
    duty-free-exports, export-administration-act-south-africa]
preparation: paper
k: 6
groups:
  - {name: Democrat, where: Class Name=democrat, at_least: 3}
  - {name: Republican, where: Class Name=republican, at_least: 3}
  - {name: for immigration, where: immigration=y, at_least: 2}
  - {name: for handicapped-infants, where: handicapped-infants=y, at_least: 1}
