$schema: https://json-schema.org/draft/2020-12/schema
description: A file of config/sets/, which names instances by dataset, objective and k.
type: object
additionalProperties: false
required: [instances]
properties:
  format_version: {const: 1, title: "1, the newest that this faircenter reads"}
  instances:
    type: object
    propertyNames: {type: string}
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        median: &ks
          title: a list of different values of k, such as [6, 12]
          type: array
          minItems: 1
          uniqueItems: true
          items:
            title: "a k from 1, or one with demands, such as {k: 6, individually_fair: 1.2}"
            type: [integer, object]
            minimum: 1
            additionalProperties: false
            required: [k]
            properties:
              k: {type: integer, minimum: 1}
              max_distance: {type: number, minimum: 0, maximum: 1.0e+300}
              individually_fair: {type: number, exclusiveMinimum: 0, maximum: 1000000}
              fair_to: {type: string, minLength: 1}
        means: *ks
        center: *ks
