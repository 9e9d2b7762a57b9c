$schema: https://json-schema.org/draft/2020-12/schema
title: A faircenter dataset file
type: object
additionalProperties: false
required: [source, k, groups]
$defs:
  text: {type: string, minLength: 1}
  texts: {type: array, items: {$ref: "#/$defs/text"}}
  url: {type: string, pattern: "^https?://[^/ ]", description: an http or https URL}
  seats: {type: integer, minimum: 0, maximum: 1000000}
properties:
  format_version: {const: 1}
  credit: {type: string}
  source:
    type: object
    additionalProperties: false
    dependentRequired:
      fallback_url: [url]
      member: [url]
      mirror_path: [url]
    properties:
      path: {$ref: "#/$defs/text"}
      url: {$ref: "#/$defs/url"}
      sklearn: {enum: [diabetes]}
      fallback_url: {$ref: "#/$defs/url"}
      member: {$ref: "#/$defs/texts"}
      mirror_path: {$ref: "#/$defs/text"}
      sha256: {type: string, pattern: "^[0-9a-fA-F]{64}$", description: 64 hexadecimal digits}
  read:
    type: object
    additionalProperties: false
    properties:
      encoding: {$ref: "#/$defs/text"}
      separator: {$ref: "#/$defs/text"}
      sheet: {$ref: "#/$defs/text"}
      header_row: {type: integer, minimum: 0}
      columns: {$ref: "#/$defs/texts"}
      decimal: {enum: [".", ","]}
      dates: {enum: [day-first, month-first]}
      missing: {$ref: "#/$defs/texts"}
      categories: {$ref: "#/$defs/texts"}
  preparation: {enum: [standard, paper]}
  features: {$ref: "#/$defs/texts"}
  ignore: {$ref: "#/$defs/texts"}
  k: {type: integer, minimum: 1}
  groups:
    type: array
    minItems: 1
    items:
      type: object
      additionalProperties: false
      required: [where]
      properties:
        where: {$ref: "#/$defs/text"}
        name: {$ref: "#/$defs/text"}
        at_least: {$ref: "#/$defs/seats"}
        at_most: {$ref: "#/$defs/seats"}
