import type { ComponentChildren, JSX } from "preact";
import { FileButton } from "../ui/controls";
import { typing } from "./typing";
import { useDrop } from "./useDrop";

interface TableInputProps {
  /** Under which pasted text survives a reload. */
  name: string;
  example: string;
  /** The button that takes the pasted text. */
  action: string;
  busy: boolean;
  /** `clear` empties the box, once the text has been used. */
  onFile: (file: File, clear?: () => void) => void;
  children?: ComponentChildren;
}

/** Takes a table that is pasted, chosen, or dropped anywhere on the page. */
export function TableInput({ name, example, action, busy, onFile, children }: TableInputProps): JSX.Element {
  const [pasted = "", setPasted] = typing(`${name}/paste`);
  useDrop(onFile);
  return (
    <>
      <label for="paste" class="aside">
        Paste its cells here, header row included, or drop an Excel or CSV file anywhere on the page.
      </label>
      <textarea
        id="paste"
        rows={3}
        wrap="off"
        placeholder={example}
        value={pasted}
        onInput={({ currentTarget }) => setPasted(currentTarget.value)}
      />
      <div class="row">
        <button
          disabled={!pasted.trim()}
          onClick={() => onFile(new File([pasted], "your table"), () => setPasted(undefined, pasted))}
        >
          {action}
        </button>
        <FileButton label="Choose a file" onFile={onFile} />
        {children}
        <span class="aside" role="status">
          {busy && "Reading…"}
        </span>
      </div>
    </>
  );
}
