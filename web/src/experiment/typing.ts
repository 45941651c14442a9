import { tabSignal } from "../ui/tabSignal";

const texts = tabSignal<Partial<Record<string, string>>>("typing", {});

/**
 * What has been typed in a field but not yet recorded, so that a reload keeps it. The setter's `replacing`
 * names the text that it means to replace: newer typing is left alone.
 */
export function typing(
  field: string,
): [string | undefined, (text: string | undefined, replacing?: string) => void] {
  const set = (text: string | undefined, replacing = texts.value[field]): void => {
    if (replacing === texts.value[field]) texts.value = { ...texts.value, [field]: text };
  };
  return [texts.value[field], set];
}
