// Keeps one version of the site for use offline. offline.js puts `self.site` before this.
const { version, files } = self.site;
const PREFIX = `nninf ${self.registration.scope} `;
const opened = () => caches.open(PREFIX + version);
const kept = async (address) => (await opened()).match(address, { ignoreVary: true, ignoreSearch: true });

async function keep(addresses) {
  const cache = await opened();
  await Promise.all(
    addresses.map(
      async (address) => (await kept(address)) ?? cache.add(new Request(address, { cache: "no-cache" })),
    ),
  );
}

async function forgetOtherVersions() {
  const others = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== PREFIX + version);
  await Promise.all(others.map((name) => caches.delete(name)));
}

/** A page comes from the network if it can, so that a new version shows at once. */
async function answer(request) {
  if (request.mode !== "navigate") return (await kept(request)) ?? fetch(request);
  return fetch(request).catch(
    async () => (await kept(request.url.replace(/\/([?#].*)?$/, "/index.html"))) ?? Response.error(),
  );
}

// It is installed only once it has all, so an older version serves until then.
self.addEventListener("install", (event) => event.waitUntil(keep(files)));
self.addEventListener("activate", (event) =>
  event.waitUntil(forgetOtherVersions().then(() => self.clients.claim())),
);
self.addEventListener(
  "fetch",
  (event) => event.request.method === "GET" && event.respondWith(answer(event.request)),
);
