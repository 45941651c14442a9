import { useEffect, useMemo, useState } from "preact/hooks";
import { messageOf, notice, report, storageWorks } from "../ui/notices";
import type { Snapshot } from "./saved";

type Call<View> = () => Promise<Snapshot<View>>;

export interface Following<View> {
  view?: View;
  /** Why there is no view. */
  failure?: string;
  /** Makes a change, or says on the page why it was refused. Resolves to whether it was made. */
  change: (call: Call<View>) => Promise<boolean>;
}

/** Follows a `Saved` of the worker, through the changes of this tab and of the others. */
export function useSaved<View>(key: string, read: Call<View>): Following<View> {
  const [state, setState] = useState<{ view?: View; failure?: string }>({});
  const tabs = useMemo(() => new BroadcastChannel(`nninf:${key}`), [key]);

  const show = ({ view, stored }: Snapshot<View>): void => {
    storageWorks.value = stored;
    setState({ view });
  };
  const refresh = (): void => void read().then(show, (error) => setState({ failure: messageOf(error) }));

  useEffect(() => {
    tabs.onmessage = refresh;
    refresh();
    // The channel stays open, since a change that is under way has yet to announce itself.
    return () => void (tabs.onmessage = null);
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
