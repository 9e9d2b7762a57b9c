# Real tables on which the solver was never tuned. Keep it so: see CONTRIBUTING.md.
# The quotas are ours. They were fixed from the groups' sizes, before any run.
format_version: 1
k: 10
members:
  voters:
    credit: American National Election Studies, 1996, as statsmodels has it. Public domain.
    source:
      url: https://raw.githubusercontent.com/statsmodels/statsmodels/64d50197fbdde6d093552bd6450ad1af024e3099/statsmodels/datasets/anes96/src/anes96.csv
      mirror_path: held-out/anes96.csv
      sha256: 51ad4a8fa8ce1c69497c48d97b3e34eedcf68bd0551d0a49c54a37d7fea199f3
    read: {separator: " ", header_row: 1}
    features: [TVnews, selfLR, ClinLR, DoleLR, age, educ, income]
    groups:
      - {name: for Clinton, where: vote=0, at_least: 5}
      - {name: for Dole, where: vote=1, at_least: 5}
      - {name: under 30, where: age<30, at_least: 3}
      - {name: no diploma, where: educ<=2, at_least: 2}
  digits:
    credit: >-
      E. Alpaydin, C. Kaynak: Optical Recognition of Handwritten Digits. UCI Machine Learning
      Repository, doi:10.24432/C50P49. CC BY 4.0. The test set, as scikit-learn has it.
    source:
      url: https://raw.githubusercontent.com/scikit-learn/scikit-learn/ed7c43abc0c0cdde95afbf2e54606019cb97bfe0/sklearn/datasets/data/digits.csv
      mirror_path: held-out/digits.csv
      sha256: 6ebb3d2fee246a4e99363262ddf8a00a3c41bee6014c373ed9d9216ba7f651b8
    read: {separator: ",", header_row: 0}
    ignore: [column65]
    scale: none
    groups:
      - {where: column65=0, at_least: 1}
      - {where: column65=1, at_least: 1}
      - {where: column65=2, at_least: 1}
      - {where: column65=3, at_least: 1}
      - {where: column65=4, at_least: 1}
      - {where: column65=5, at_least: 1}
      - {where: column65=6, at_least: 1}
      - {where: column65=7, at_least: 1}
      - {where: column65=8, at_least: 1}
      - {where: column65=9, at_least: 1}
  communities:
    credit: >-
      M. Redmond: Communities and Crime. UCI Machine Learning Repository, doi:10.24432/C53W3X. CC BY
      4.0. As EthicML has cleaned it.
    source:
      url: https://raw.githubusercontent.com/wearepal/EthicML/9f0683e46eac2e7d13fb32b26aecce5c18b34880/ethicml/data/csvs/crime.csv
      mirror_path: held-out/crime.csv
      sha256: 46fb352dbc64730825fa83ba7bebf2d2e86c571fff23099c22c61d1f8bf0942f
    read: {separator: ",", header_row: 1}
    features: [population, householdsize, racepctblack, racePctWhite, racePctAsian, racePctHisp,
      agePct12t29, agePct65up, pctUrban, medIncome, PctPopUnderPov, PctNotHSGrad, PctBSorMore,
      PctUnemployed, PctEmplManu, PctKids2Par, PctRecentImmig, PctPersOwnOccup, MedRent, PopDens]
    metric: manhattan
    groups:
      - {name: rural, where: pctUrban<0.5, at_least: 4}
      - {name: high crime, where: high_crime=1, at_least: 5}
      - {name: California, where: state_6=1, at_least: 2}
  police-stops:
    credit: >-
      New York City Police Department: Stop, Question and Frisk, 2016. A public record, as EthicML
      has encoded it.
    source:
      url: https://raw.githubusercontent.com/wearepal/EthicML/593388d3c541f21aadad98e55d46704bed6fa8c4/ethicml/data/csvs/sqf.csv
      mirror_path: held-out/sqf.csv
      sha256: a14d59d81bebd1ac04926575ac85d57e664cdaca597133756bc7ce09698fe3d0
    read: {separator: ",", header_row: 1}
    ignore: [sex, race, race-sex]
    groups:
      - {name: sex 0, where: sex=0, at_least: 3}
      - {name: race 0, where: race=0, at_least: 5}
      - {name: race 1, where: race=1, at_least: 5}
      - {name: under 18, where: age<18, at_least: 2}
  patients:
    credit: >-
      RAND Health Insurance Experiment, from A. C. Cameron and P. K. Trivedi (2005), as statsmodels
      has it. Public domain.
    source:
      url: https://raw.githubusercontent.com/statsmodels/statsmodels/90d37adf567074943d81d417ab077f856b2d4aba/statsmodels/datasets/randhie/src/randhie.csv
      mirror_path: held-out/randhie.csv
      sha256: fe64f3c8e987779daa6052dd756d9ce277e025330f5549126c7c2f6a3c9c5541
    read: {separator: ",", header_row: 1}
    features: [xage, income, num, meddol, mdvis, mhi, disea, xghindx]
    groups:
      - {name: female, where: female=1, at_least: 5}
      - {name: male, where: female=0, at_least: 5}
      - {name: black, where: black=1, at_least: 3}
      - {name: poor health, where: hlthp=1, at_least: 1}
  students:
    credit: >-
      B. Castro da Silva: UFRGS Entrance Exam and GPA Data. Harvard Dataverse,
      doi:10.7910/DVN/O35FW8. As EthicML has it.
    source:
      url: https://raw.githubusercontent.com/wearepal/EthicML/12d03c430a5b4553591ea28307209be8b2506961/ethicml/data/csvs/admissions.csv.zip
      member: [admissions.csv]
      mirror_path: held-out/admissions.csv
      sha256: db5b93838659707dcc7b19b9a4b3cff4255d6200535dcbac4d99c311772634d3
    read: {separator: ",", header_row: 1}
    ignore: [gender, gpa]
    groups:
      - {name: female, where: gender=0, at_least: 5}
      - {name: male, where: gender=1, at_least: 5}
      - {name: GPA up to 3, where: gpa=0, at_least: 7}
