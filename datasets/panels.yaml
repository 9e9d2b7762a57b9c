# These pools have no public address, so only a mirror can supply them. `assemblies` has
# the same sizes and needs no file.
format_version: 1
credit: Generated pools with the sizes of real citizens' assemblies.
features: [x1, x2, x3, x4, x5, x6]
scale: none
members:
  pool-312:
    source:
      mirror_path: panels/pool-312-k35.csv
      sha256: db4bf8d99876d5acf4aac9b29ac99f78e712ad44bef27b79fd649fa30daa4662
    k: 35
    groups:
      - {where: a=a1, at_least: 17, at_most: 18}
      - {where: a=a2, at_least: 17, at_most: 18}
      - {where: b=b1, at_least: 10, at_most: 11}
      - {where: b=b2, at_least: 11, at_most: 12}
      - {where: b=b3, at_least: 7, at_most: 8}
      - {where: b=b4, at_least: 6, at_most: 7}
      - {where: c=c1, at_least: 5, at_most: 6}
      - {where: c=c2, at_least: 19, at_most: 20}
      - {where: c=c3, at_least: 10, at_most: 11}
      - {where: d=d1, at_least: 7, at_most: 8}
      - {where: d=d2, at_least: 7, at_most: 8}
      - {where: d=d3, at_least: 7, at_most: 8}
      - {where: d=d4, at_least: 6, at_most: 7}
      - {where: d=d5, at_least: 6, at_most: 7}
      - {where: e=e1, at_least: 11, at_most: 12}
      - {where: e=e2, at_least: 23, at_most: 24}
      - {where: f=f1, at_least: 8, at_most: 9}
      - {where: f=f2, at_least: 3, at_most: 4}
      - {where: f=f3, at_least: 5, at_most: 6}
      - {where: f=f4, at_least: 5, at_most: 6}
      - {where: f=f5, at_least: 8, at_most: 9}
      - {where: f=f6, at_least: 4, at_most: 5}
  pool-825:
    source:
      mirror_path: panels/pool-825-k75.csv
      sha256: f0cc4cbf794c6111da3d4c783c8e2ab811f79ca090c28c0d4841887f47c16e9f
    k: 75
    groups:
      - {where: a=a1, at_least: 37, at_most: 38}
      - {where: a=a2, at_least: 37, at_most: 38}
      - {where: b=b1, at_least: 14, at_most: 15}
      - {where: b=b2, at_least: 14, at_most: 15}
      - {where: b=b3, at_least: 19, at_most: 20}
      - {where: b=b4, at_least: 12, at_most: 13}
      - {where: b=b5, at_least: 13, at_most: 14}
      - {where: c=c1, at_least: 16, at_most: 17}
      - {where: c=c2, at_least: 19, at_most: 20}
      - {where: c=c3, at_least: 16, at_most: 17}
      - {where: c=c4, at_least: 22, at_most: 23}
      - {where: d=d1, at_least: 3, at_most: 4}
      - {where: d=d2, at_least: 13, at_most: 14}
      - {where: d=d3, at_least: 10, at_most: 11}
      - {where: d=d4, at_least: 5, at_most: 6}
      - {where: d=d5, at_least: 10, at_most: 11}
      - {where: d=d6, at_least: 4, at_most: 5}
      - {where: d=d7, at_least: 12, at_most: 13}
      - {where: d=d8, at_least: 14, at_most: 15}
  pool-1727:
    source:
      mirror_path: panels/pool-1727-k110.csv
      sha256: a882089dc1867cb510b93156212c97fe1849383e08841940a1b5d122a2845fc4
    k: 110
    groups:
      - {where: a=a1, at_least: 55, at_most: 56}
      - {where: a=a2, at_least: 54, at_most: 55}
      - {where: b=b1, at_least: 19, at_most: 20}
      - {where: b=b2, at_least: 17, at_most: 18}
      - {where: b=b3, at_least: 15, at_most: 16}
      - {where: b=b4, at_least: 57, at_most: 58}
      - {where: c=c1, at_least: 32, at_most: 33}
      - {where: c=c2, at_least: 28, at_most: 29}
      - {where: c=c3, at_least: 49, at_most: 50}
      - {where: d=d1, at_least: 6, at_most: 7}
      - {where: d=d2, at_least: 8, at_most: 9}
      - {where: d=d3, at_least: 35, at_most: 36}
      - {where: d=d4, at_least: 26, at_most: 27}
      - {where: d=d5, at_least: 32, at_most: 33}
      - {where: e=e1, at_least: 58, at_most: 59}
      - {where: e=e2, at_least: 51, at_most: 52}
      - {where: f=f1, at_least: 9, at_most: 10}
      - {where: f=f2, at_least: 10, at_most: 11}
      - {where: f=f3, at_least: 2, at_most: 3}
      - {where: f=f4, at_least: 9, at_most: 10}
      - {where: f=f5, at_least: 5, at_most: 6}
      - {where: f=f6, at_least: 7, at_most: 8}
      - {where: f=f7, at_least: 9, at_most: 10}
      - {where: f=f8, at_least: 9, at_most: 10}
      - {where: f=f9, at_least: 13, at_most: 14}
      - {where: f=f10, at_least: 5, at_most: 6}
      - {where: f=f11, at_least: 16, at_most: 17}
      - {where: f=f12, at_least: 10, at_most: 11}
      - {where: g=g1, at_least: 21, at_most: 22}
      - {where: g=g2, at_least: 23, at_most: 24}
      - {where: g=g3, at_least: 35, at_most: 36}
      - {where: g=g4, at_least: 29, at_most: 30}
  pool-5000:
    source:
      mirror_path: panels/pool-5000-k50.csv
      sha256: fd857e6d004047b64672fc9383933e2a86e7b314a63370cbdec67d5b42d86bac
    k: 50
    groups:
      - {where: a=a1, at_least: 25, at_most: 26}
      - {where: a=a2, at_least: 24, at_most: 25}
      - {where: b=b1, at_least: 13, at_most: 14}
      - {where: b=b2, at_least: 11, at_most: 12}
      - {where: b=b3, at_least: 11, at_most: 12}
      - {where: b=b4, at_least: 13, at_most: 14}
      - {where: c=c1, at_least: 19, at_most: 20}
      - {where: c=c2, at_least: 17, at_most: 18}
      - {where: c=c3, at_least: 12, at_most: 13}
      - {where: d=d1, at_least: 12, at_most: 13}
      - {where: d=d2, at_least: 11, at_most: 12}
      - {where: d=d3, at_least: 10, at_most: 11}
      - {where: d=d4, at_least: 4, at_most: 5}
      - {where: d=d5, at_least: 11, at_most: 12}
      - {where: e=e1, at_least: 28, at_most: 29}
      - {where: e=e2, at_least: 21, at_most: 22}
      - {where: f=f1, at_least: 3, at_most: 4}
      - {where: f=f2, at_least: 4, at_most: 5}
      - {where: f=f3, at_least: 5, at_most: 6}
      - {where: f=f4, at_least: 2, at_most: 3}
      - {where: f=f5, at_least: 2, at_most: 3}
      - {where: f=f6, at_least: 3, at_most: 4}
      - {where: f=f7, at_least: 3, at_most: 4}
      - {where: f=f8, at_least: 6, at_most: 7}
      - {where: f=f9, at_least: 3, at_most: 4}
      - {where: f=f10, at_least: 4, at_most: 5}
      - {where: f=f11, at_least: 4, at_most: 5}
      - {where: f=f12, at_least: 5, at_most: 6}
      - {where: g=g1, at_least: 6, at_most: 7}
      - {where: g=g2, at_least: 23, at_most: 24}
      - {where: g=g3, at_least: 11, at_most: 12}
      - {where: g=g4, at_least: 8, at_most: 9}
