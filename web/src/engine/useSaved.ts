import { useEffect, useMemo, useState } from "preact/hooks";
import { messageOf, notice, report, storageWorks, warn } from "../ui/notices";
import { askForPersistence } from "../ui/persistence";
import type { Rescue, Snapshot } from "./saved";

type Call<View> = () => Promise<Snapshot<View>>;

export interface Following<View> {
  view?: View;
  /** Why there is no view. */
  failure?: string;
  /** Makes a change, or says on the page why it was refused. Resolves to whether it was made. */
  change: (call: Call<View>) => Promise<boolean>;
}

const RESCUES: Record<Rescue, string> = {
  restored:
    "This browser cleared its storage. This tab still had your work in this view, and has stored it again. " +
    "Download a copy to be safe.",
  setAside:
    "This browser's storage lost this tab's work, and another tab went on without it. This is the other " +
    "tab's version. Yours is now a separate study, under Your experiment.",
};

/** Follows a `Saved` of the worker, through the changes of this tab and of the others. */
export function useSaved<View>(key: string, read: Call<View>): Following<View> {
  const [state, setState] = useState<{ view?: View; failure?: string }>({});
  const tabs = useMemo(() => new BroadcastChannel(`nninf:${key}`), [key]);

  const show = ({ view, stored, rescue }: Snapshot<View>): void => {
    storageWorks.value = stored;
    setState({ view });
    if (!rescue) return;
    warn(RESCUES[rescue]);
    tabs.postMessage("changed");
    void askForPersistence({ again: true });
  };
  const refresh = (): void => void read().then(show, (error) => setState({ failure: messageOf(error) }));

  useEffect(() => {
    tabs.onmessage = refresh;
    // Nothing announces that storage was cleared while the visitor was away.
    addEventListener("focus", refresh);
    refresh();
    return () => {
      removeEventListener("focus", refresh);
      // The channel stays open, since a change that is under way has yet to announce itself.
      tabs.onmessage = null;
    };
  }, [tabs]);

  const change = async (call: Call<View>): Promise<boolean> => {
    notice.value = undefined;
    try {
      show(await call());
      tabs.postMessage("changed");
      return true;
    } catch (error) {
      report(error);
      refresh();
      return false;
    }
  };
  return { ...state, change };
}
