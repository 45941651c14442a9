import { useEffect } from "preact/hooks";

/** Takes a file dropped anywhere on the page, which is outlined while one hovers. */
export function useDrop(onFile: (file: File) => void): void {
  useEffect(() => {
    const handle = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", event.type === "dragover");
      const file = event.dataTransfer.files.item(0);
      if (event.type === "drop" && file) onFile(file);
    };
    const listeners = new AbortController();
    for (const type of ["dragover", "dragleave", "drop"] as const)
      addEventListener(type, handle, { signal: listeners.signal });
    return () => listeners.abort();
  }, [onFile]);
}
