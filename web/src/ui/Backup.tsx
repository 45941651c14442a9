import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { download } from "./download";
import { report, storageWorks } from "./notices";
import { askForPersistence, persistenceRefused } from "./persistence";

interface BackupProps {
  /** What there is to lose, such as "this study". */
  what: string;
  fileName: string;
  content: () => Promise<string>;
}

/** Stands beside work worth keeping. It asks the browser to keep it, and failing that offers a download. */
export function Backup({ what, fileName, content }: BackupProps): JSX.Element | null {
  useEffect(() => void askForPersistence(), []);
  if (storageWorks.value && !persistenceRefused.value) return null;
  return (
    <div class="backup" role="status">
      <p>
        This browser has not agreed to keep {what}.{" "}
        {storageWorks.value &&
          "It may clear its storage when space is short, or after a week without a visit."}
      </p>
      <button onClick={() => void content().then((text) => download(fileName, text), report)}>
        Download a copy
      </button>
    </div>
  );
}
