# Most pairs cannot be used, the costs are no metric, and the relaxation is weak by design.
format_version: 1
credit: >-
  Yu. Kochetov: hard p-median instances of the library Discrete Location Problems, Sobolev Institute
  of Mathematics. The optima are the library's own, or UflLib's less its opening costs.
source: {format: kochetov}
members:
  chess-334:
    source:
      url: https://raw.githubusercontent.com/frbert3/LocalAlterationsAlgorithmAtMostNValue/28d23cc26802ece996a42865530d6d31972ad98c/data/pm_chess/334Pm-Chess.txt
      mirror_path: kochetov/pm_chess/334Pm-Chess.txt
      sha256: 246f6d74db2dad31a2f51d14d09564606d4e1dd02accb7c7038bd4244d0c0155
    k: 16
    published: {median: [{cost: 258, proved: true}]}
  chess-434:
    source:
      url: https://raw.githubusercontent.com/frbert3/LocalAlterationsAlgorithmAtMostNValue/28d23cc26802ece996a42865530d6d31972ad98c/data/pm_chess/434Pm-Chess.txt
      mirror_path: kochetov/pm_chess/434Pm-Chess.txt
      sha256: 283d39fb330f4f9f1f5afe61db1549668852ecdc92f0d3cdb2ac0a56a856490c
    k: 16
    published: {median: [{cost: 247, proved: true}]}
  chess-534:
    source:
      url: https://raw.githubusercontent.com/frbert3/LocalAlterationsAlgorithmAtMostNValue/28d23cc26802ece996a42865530d6d31972ad98c/data/pm_chess/534Pm-Chess.txt
      mirror_path: kochetov/pm_chess/534Pm-Chess.txt
      sha256: bc2a5377ad979b75110e0bd6fdf2d71fe15c71df205e5fbe843d67a217144055
    k: 16
    published: {median: [{cost: 246, proved: true}]}
  plane11-1:
    source:
      url: https://raw.githubusercontent.com/frbert3/LocalAlterationsAlgorithmAtMostNValue/28d23cc26802ece996a42865530d6d31972ad98c/data/pm_fp_11/1PM_FP_11.txt
      mirror_path: kochetov/pm_fp_11/1PM_FP_11.txt
      sha256: 96efb95679c3cbb2d67283f726ac216df3a3538e7495efea871853308106a499
    k: 12
    published: {median: [{cost: 230, proved: true}]}
  plane11-2:
    source:
      url: https://raw.githubusercontent.com/frbert3/LocalAlterationsAlgorithmAtMostNValue/28d23cc26802ece996a42865530d6d31972ad98c/data/pm_fp_11/2PM_FP_11.txt
      mirror_path: kochetov/pm_fp_11/2PM_FP_11.txt
      sha256: f69ff5342f2a233bd73987a784c03c0e57c07164262a817da17655016370a6df
    k: 12
    published: {median: [{cost: 220, proved: true}]}
  plane11-3:
    source:
      url: https://raw.githubusercontent.com/frbert3/LocalAlterationsAlgorithmAtMostNValue/28d23cc26802ece996a42865530d6d31972ad98c/data/pm_fp_11/3PM_FP_11.txt
      mirror_path: kochetov/pm_fp_11/3PM_FP_11.txt
      sha256: 43033a52fc172136fe25d50a71e071e22cff88988613f8e3f9dafff5be69baec
    k: 12
    published: {median: [{cost: 233, proved: true}]}
  plane17-1:
    source:
      url: https://raw.githubusercontent.com/frbert3/LocalAlterationsAlgorithmAtMostNValue/28d23cc26802ece996a42865530d6d31972ad98c/data/pm_fp_17/1PM_FP_17.txt
      mirror_path: kochetov/pm_fp_17/1PM_FP_17.txt
      sha256: 53dccbc35affb4695eb9fcd8fb19574b49ba8930f4401360c71d376f4b537201
    k: 18
    published: {median: [{cost: 548, proved: true}]}
  plane17-2:
    source:
      url: https://raw.githubusercontent.com/frbert3/LocalAlterationsAlgorithmAtMostNValue/28d23cc26802ece996a42865530d6d31972ad98c/data/pm_fp_17/2PM_FP_17.txt
      mirror_path: kochetov/pm_fp_17/2PM_FP_17.txt
      sha256: 63c95482cef3d3fbffc043b2d75dd9d2889709b4874144fb296dfe9d4dac4707
    k: 18
    published: {median: [{cost: 531, proved: true}]}
  plane17-3:
    source:
      url: https://raw.githubusercontent.com/frbert3/LocalAlterationsAlgorithmAtMostNValue/28d23cc26802ece996a42865530d6d31972ad98c/data/pm_fp_17/3PM_FP_17.txt
      mirror_path: kochetov/pm_fp_17/3PM_FP_17.txt
      sha256: 667df2ae667d558261e4879e76b9c75d4fdffa4c04e123abdb07238149a52163
    k: 18
    published: {median: [{cost: 554, proved: true}]}
  gap-a-332:
    source:
      url: https://raw.githubusercontent.com/frbert3/LocalAlterationsAlgorithmAtMostNValue/28d23cc26802ece996a42865530d6d31972ad98c/data/pmed_dfl/332PM_GapA.txt
      mirror_path: kochetov/pmed_dfl/332PM_GapA.txt
      sha256: 01509f8ba2c779e383d00533f8e019debcfe009e2e0648fe4b94ac85baaae716
    k: 12
    published: {median: [{cost: 154, proved: true}]}
  gap-a-432:
    source:
      url: https://raw.githubusercontent.com/frbert3/LocalAlterationsAlgorithmAtMostNValue/28d23cc26802ece996a42865530d6d31972ad98c/data/pmed_dfl/432PM_GapA.txt
      mirror_path: kochetov/pmed_dfl/432PM_GapA.txt
      sha256: d7954f546581eb21acda67819b3779d6f20da6b6dde28ecc240e474694b56dfb
    k: 12
    published: {median: [{cost: 155, proved: true}]}
  gap-a-532:
    source:
      url: https://raw.githubusercontent.com/frbert3/LocalAlterationsAlgorithmAtMostNValue/28d23cc26802ece996a42865530d6d31972ad98c/data/pmed_dfl/532PM_GapA.txt
      mirror_path: kochetov/pmed_dfl/532PM_GapA.txt
      sha256: bfd0ee1f23f9354eee52e83a4f48eb1411c3c3986b405bfb1571a33227660e48
    k: 12
    published: {median: [{cost: 150, proved: true}]}
  gap-b-331:
    source:
      url: https://raw.githubusercontent.com/frbert3/LocalAlterationsAlgorithmAtMostNValue/28d23cc26802ece996a42865530d6d31972ad98c/data/pmed_dfl/331PM_GapB.txt
      mirror_path: kochetov/pmed_dfl/331PM_GapB.txt
      sha256: 93589a0eed292c118115d33a6f009f6b23fd63c174a017a7dcf79b858a4b0a16
    k: 15
    published: {median: [{cost: 123, proved: true}]}
  gap-b-431:
    source:
      url: https://raw.githubusercontent.com/frbert3/LocalAlterationsAlgorithmAtMostNValue/28d23cc26802ece996a42865530d6d31972ad98c/data/pmed_dfl/431PM_GapB.txt
      mirror_path: kochetov/pmed_dfl/431PM_GapB.txt
      sha256: c24118c44cd19c985f5c517bcfe52cb0fe27901d9c5b328366ba7a77cc89ef71
    k: 15
    published: {median: [{cost: 132, proved: true}]}
  gap-b-531:
    source:
      url: https://raw.githubusercontent.com/frbert3/LocalAlterationsAlgorithmAtMostNValue/28d23cc26802ece996a42865530d6d31972ad98c/data/pmed_dfl/531PM_GapB.txt
      mirror_path: kochetov/pmed_dfl/531PM_GapB.txt
      sha256: ba7cd61c664d72fe0f44af2a8fb536a87c7ef327a424545d77972e9641d1176a
    k: 15
    published: {median: [{cost: 135, proved: true}]}
  gap-c-333:
    source:
      url: https://raw.githubusercontent.com/frbert3/LocalAlterationsAlgorithmAtMostNValue/28d23cc26802ece996a42865530d6d31972ad98c/data/pmed_dfl/333PM_GapC.txt
      mirror_path: kochetov/pmed_dfl/333PM_GapC.txt
      sha256: a74b04b0d87ea48e3923652cf482e5973e23e685a6cd60288e7888aa2f9a8d65
    k: 14
    published: {median: [{cost: 147, proved: true}]}
  gap-c-433:
    source:
      url: https://raw.githubusercontent.com/frbert3/LocalAlterationsAlgorithmAtMostNValue/28d23cc26802ece996a42865530d6d31972ad98c/data/pmed_dfl/433PM_GapC.txt
      mirror_path: kochetov/pmed_dfl/433PM_GapC.txt
      sha256: 31224823c682173c7020b363b5f8a76b9cdb2f0c5066f33dba2d0d1e92affb9e
    k: 14
    published: {median: [{cost: 145, proved: true}]}
  gap-c-633:
    source:
      url: https://raw.githubusercontent.com/frbert3/LocalAlterationsAlgorithmAtMostNValue/28d23cc26802ece996a42865530d6d31972ad98c/data/pmed_dfl/633PM_GapC.txt
      mirror_path: kochetov/pmed_dfl/633PM_GapC.txt
      sha256: 951368c751d486983cd6a6bd7c465eb649c3e4625c5ea9fa28e66c026deed4c3
    k: 14
    published: {median: [{cost: 144, proved: true}]}
