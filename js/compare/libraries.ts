// What only this command needs. The build puts it in a file of its own, so that an install stays small.
export { Ajv2020 as Ajv } from "ajv/dist/2020.js";
export { fullFormats } from "ajv-formats/dist/formats.js";
export { parse as parseYaml } from "yaml";
