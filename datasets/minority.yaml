# The setting of Thejaswi, Ordozgoiti and Gionis (ECML-PKDD 2021): ten centres, Manhattan distance,
# and a least share of the seats for a minority. They try every share from 0 to 1, and each member
# has one. Their code has neither the groups nor the preparation, so our costs are not theirs.
format_version: 1
preparation: paper
metric: manhattan
k: 10
members:
  switzerland-minority:
    credit: >-
      A. Janosi, W. Steinbrunn, M. Pfisterer, R. Detrano: Heart Disease. UCI Machine Learning
      Repository, doi:10.24432/C52P4X. CC BY 4.0.
    source:
      url: https://archive.ics.uci.edu/static/public/45/heart+disease.zip
      member: [processed.switzerland.data]
      fallback_url: https://archive.ics.uci.edu/ml/machine-learning-databases/heart-disease/processed.switzerland.data
      mirror_path: 45/processed.switzerland.data
      sha256: 834a405ccf5b66ab4056bb77794adc8df0b7125186454c0a1d002d33c6c3b314
    read:
      separator: ","
      header_row: 0
      columns: [age, sex, cp, trestbps, chol, fbs, restecg, thalach, exang, oldpeak, slope, ca, thal,
        num]
    groups: [{where: sex=0, at_least: 5}]
  hungarian-minority:
    credit: >-
      A. Janosi, W. Steinbrunn, M. Pfisterer, R. Detrano: Heart Disease. UCI Machine Learning
      Repository, doi:10.24432/C52P4X. CC BY 4.0.
    source:
      url: https://archive.ics.uci.edu/static/public/45/heart+disease.zip
      member: [processed.hungarian.data]
      fallback_url: https://archive.ics.uci.edu/ml/machine-learning-databases/heart-disease/processed.hungarian.data
      mirror_path: 45/processed.hungarian.data
      sha256: d1ad108f785768cd3d7e82dc522e6f5a61eea93cccfb3a46ee8076f73fc3d796
    read:
      separator: ","
      header_row: 0
      columns: [age, sex, cp, trestbps, chol, fbs, restecg, thalach, exang, oldpeak, slope, ca, thal,
        num]
    groups: [{where: sex=0, at_least: 6}]
  cleveland-minority:
    credit: >-
      A. Janosi, W. Steinbrunn, M. Pfisterer, R. Detrano: Heart Disease. UCI Machine Learning
      Repository, doi:10.24432/C52P4X. CC BY 4.0.
    source:
      url: https://archive.ics.uci.edu/static/public/45/heart+disease.zip
      member: [processed.cleveland.data]
      fallback_url: https://archive.ics.uci.edu/ml/machine-learning-databases/heart-disease/processed.cleveland.data
      mirror_path: 45/processed.cleveland.data
      sha256: a74b7efa387bc9d108d7d0115d831fe9b414b29ae7124f331b622b4efa0427c8
    read:
      separator: ","
      header_row: 0
      columns: [age, sex, cp, trestbps, chol, fbs, restecg, thalach, exang, oldpeak, slope, ca, thal,
        num]
    groups: [{where: sex=0, at_least: 7}]
  student-mat-minority:
    credit: >-
      P. Cortez: Student Performance. UCI Machine Learning Repository, doi:10.24432/C5TG7T. CC BY
      4.0.
    source:
      url: https://archive.ics.uci.edu/static/public/320/student+performance.zip
      member: [student.zip, student-mat.csv]
      fallback_url: https://archive.ics.uci.edu/ml/machine-learning-databases/00320/student.zip
      mirror_path: 320/student-mat.csv
      sha256: e47f9ee225e1ee6e69b7564e6dac7123e80b8486677fe111f351964cef5dec80
    read:
      separator: ";"
      header_row: 1
    groups: [{where: sex=M, at_least: 8}]
  house-votes-minority:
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
    groups: [{where: Class Name=republican, at_least: 7}]
  student-por-minority:
    credit: >-
      P. Cortez: Student Performance. UCI Machine Learning Repository, doi:10.24432/C5TG7T. CC BY
      4.0.
    source:
      url: https://archive.ics.uci.edu/static/public/320/student+performance.zip
      member: [student.zip, student-por.csv]
      fallback_url: https://archive.ics.uci.edu/ml/machine-learning-databases/00320/student.zip
      mirror_path: 320/student-por.csv
      sha256: a7594a11d7771c0efe1a740824e0e833da9c4cad07c39a9766a874575563fb3f
    read:
      separator: ";"
      header_row: 1
    groups: [{where: sex=M, at_least: 9}]
  nursery-minority:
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
    groups: [{where: form=foster, at_least: 9}]
  adult-minority:
    credit: >-
      Barry Becker, Ronny Kohavi: Adult. UCI Machine Learning Repository, doi:10.24432/C5XW20. CC BY
      4.0.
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
    groups: [{where: sex=Female, at_least: 7}]
