export { default } from "./nninf.mjs";
