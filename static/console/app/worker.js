// Shows pushes, and sends the answers pressed on them. It handles no fetch and keeps no cache,
// so every page comes from the center and no call can be shown stale.
const ICON = "/static/console/app/icon-192.png";
const TIMEOUT_MS = 10000;
// Chrome has room for two. The rest are on the page that the notification opens.
const ANSWERS = [
  { action: "station", title: "Coming to the station" },
  { action: "not_coming", title: "Not coming" },
  { action: "scene", title: "Going to the scene" },
];

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("push", (event) => event.waitUntil(ring(event.data.json())));
self.addEventListener("notificationclick", (event) => {
  const { action, notification } = event;
  notification.close();
  event.waitUntil(action ? answer(notification.data, action) : open(notification.data));
});
self.addEventListener("pushsubscriptionchange", (event) => event.waitUntil(renew(event)));

// A call has one notification, so a cancellation takes the dispatch's place.
function show(push, options) {
  return self.registration.showNotification(push.title, {
    body: push.body,
    tag: push.incident ?? push.id,
    timestamp: Date.parse(push.at),
    icon: ICON,
    data: push,
    ...options,
  });
}

function ring(push, body = push.body) {
  return show(push, {
    body,
    renotify: true,
    requireInteraction: true,
    vibrate: [600, 200, 600, 200, 600],
    actions: push.may_answer ? ANSWERS : [],
  });
}

// The token is read afresh, since each sign-in has its own.
async function post(address, body, headers = {}) {
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  const phone = await fetch("/terminal/phone/", { signal });
  if (phone.redirected) return { detail: "Not sent: you are signed out." };
  headers["X-CSRFToken"] = (await phone.json()).token;
  return (await fetch(address, { method: "POST", body, headers, signal })).json();
}

async function answer(push, choice) {
  const address = `/api/v1/incidents/${encodeURIComponent(push.incident)}/answer/`;
  const json = { "Content-Type": "application/json" };
  const said = await post(address, JSON.stringify({ answer: choice }), json).catch(() => ({}));
  if (said.text) return show(push, { body: `${said.text}\n${push.body}`, silent: true });
  if (said.detail) return ring({ ...push, may_answer: false }, said.detail);
  return ring(push, `The center did not confirm your answer. Try again.\n${push.body}`);
}

async function open({ url }) {
  const [terminal] = await self.clients.matchAll({ type: "window" });
  try {
    await (await terminal.focus()).navigate(url);
  } catch {
    await self.clients.openWindow(url);
  }
}

async function renew({ oldSubscription, newSubscription }) {
  const fresh = newSubscription ?? (await self.registration.pushManager.subscribe(oldSubscription.options));
  const { endpoint, keys } = fresh.toJSON();
  await post("/terminal/phone/ring/", new URLSearchParams({ endpoint, ...keys }));
}
