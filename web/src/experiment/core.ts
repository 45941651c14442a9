// The parts of the core that the package keeps for this view.
export * from "../../../wasm/dist/overview.js";
export * from "../../../wasm/dist/worksheet.js";
