// JSON.parse can't say on which line a mistake is. The build bundles this, so that an install stays small.
export { findNodeAtLocation, getNodeValue, parseTree, printParseErrorCode } from "jsonc-parser";
