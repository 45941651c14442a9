// A spreadsheet's round trip through LibreOffice Calc.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const TWO_DECIMALS = `<number:number-style style:name="two">
<number:number number:decimal-places="2" number:min-decimal-places="2" number:min-integer-digits="1"/>
</number:number-style><style:style style:name="rounded" style:family="table-cell" style:data-style-name="two"/>`;
/** Commas, double quotes and UTF-8. */
const CSV_OPTIONS = "44,34,76";

/** Opens `csv`, formats every number to two decimals, and saves it as CSV and as a workbook. */
export function formattedInCalc(csv, { outputPath }) {
  const convert = (name, format, ...flags) =>
    execFileSync(
      "soffice",
      [
        `-env:UserInstallation=${pathToFileURL(outputPath("profile"))}`,
        ...flags,
        "--convert-to",
        format,
        name,
      ],
      { cwd: outputPath(), stdio: "pipe" },
    );
  writeFileSync(outputPath("table.csv"), csv);
  convert("table.csv", "fods", `--infilter=CSV:${CSV_OPTIONS}`);
  const sheet = readFileSync(outputPath("table.fods"), "utf8")
    .replace("<office:automatic-styles>", `$&${TWO_DECIMALS}`)
    .replaceAll('office:value-type="float"', 'table:style-name="rounded" $&');
  writeFileSync(outputPath("formatted.fods"), sheet);
  convert("formatted.fods", `csv:Text - txt - csv (StarCalc):${CSV_OPTIONS}`);
  convert("formatted.fods", "xlsx");
  return { csv: readFileSync(outputPath("formatted.csv")), xlsx: readFileSync(outputPath("formatted.xlsx")) };
}
