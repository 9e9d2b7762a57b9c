$schema: https://json-schema.org/draft/2020-12/schema
description: The config laid over its preset. config/README.md explains the keys.
type: object
additionalProperties: false
required: [preset, hardware, timeout, datasets, experiments]
properties:
  preset: {type: string}
  hardware: {$ref: "#/$defs/names", minItems: 1}
  timeout: {type: number, exclusiveMinimum: 0}
  datasets: {$ref: "#/$defs/names"}
  mirror: {type: string}
  algorithms: {$ref: "#/$defs/names", minItems: 1}
  add_algorithms: {$ref: "#/$defs/names"}
  variants:
    type: object
    propertyNames: {type: string}
    additionalProperties: {$ref: "#/$defs/variant"}
  retry: {type: boolean}
  walltime: {type: integer, minimum: 1}
  experiments:
    type: object
    additionalProperties: false
    properties:
      figure2: {$ref: "#/$defs/figure"}
      figure3: {$ref: "#/$defs/figure"}
      figure4: {$ref: "#/$defs/figure"}
      figure5: {$ref: "#/$defs/figure"}
      table2: {$ref: "#/$defs/on_datasets"}
      swaps: {$ref: "#/$defs/on_datasets"}
      exact: {$ref: "#/$defs/on_one_grid"}

$defs:
  names: &names {type: array, items: {type: string}}
  count: &count {type: integer, minimum: 1}
  variant:
    type: object
    additionalProperties: false
    required: [algorithm]
    properties:
      algorithm: {type: string}
      options: {type: object}
      kind: {enum: [fair, bicriteria, free]}
  axis: &axis {type: [integer, array], minimum: 1, items: *count, minItems: 1}
  grid: &grid
    type: object
    additionalProperties: false
    required: [n, t, k]
    properties: {n: *axis, t: *axis, k: *axis}
  experiment:
    properties: &experiment
      algorithms: *names
      except: *names
      options: {type: object, additionalProperties: {type: object}}
      objective: {enum: [median, means]}
  figure:
    type: object
    additionalProperties: false
    required: [algorithms, instances, panels]
    properties:
      <<: *experiment
      instances: *count
      panels:
        type: object
        additionalProperties: false
        properties: {n: *grid, k: *grid, t: *grid}
  on_one_grid:
    type: object
    additionalProperties: false
    required: [algorithms, instances, grid]
    properties: {<<: *experiment, instances: *count, grid: *grid}
  on_datasets:
    type: object
    additionalProperties: false
    required: [algorithms]
    properties: {<<: *experiment, datasets: *names}
