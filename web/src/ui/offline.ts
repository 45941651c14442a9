/** Long enough for the first view to have come. */
const MILLISECONDS = 3000;

/** Has the browser fetch the rest of the site and keep it, without slowing the first view. */
export function keepForOffline(): void {
  if (!import.meta.env.PROD || !("serviceWorker" in navigator)) return;
  const register = (): void =>
    void navigator.serviceWorker
      .register("service-worker.js")
      .catch((error: unknown) => console.warn("The site will not work offline:", error));
  addEventListener("load", () => setTimeout(register, MILLISECONDS));
}
