// Installs the service worker and, where web push is on, offers "Ring this phone".
const offer = document.getElementById("ring");
const button = offer?.querySelector("button");
let rings = false;

const installing = navigator.serviceWorker?.register("/terminal/worker.js");
// Some private windows refuse. The terminal works without it.
installing?.catch(() => {});

function say(text) {
  button.textContent = rings ? "Stop ringing this phone" : "Ring this phone";
  offer.querySelector("[role=status]").textContent = text;
  offer.hidden = false;
}

async function ask(path, fields) {
  const token = document.querySelector("#act [name=csrfmiddlewaretoken]").value;
  const post = { method: "POST", headers: { "X-CSRFToken": token }, body: new URLSearchParams(fields) };
  const answer = await fetch(`/terminal/phone/${path}`, fields && post).catch(() => null);
  if (answer?.redirected) throw new Error("Your sign-in has ended.");
  const said = await answer?.json().catch(() => null);
  if (!answer?.ok || !said) throw new Error(said?.detail ?? "The center did not answer.");
  rings = said.rings;
}

async function pushManager() {
  await installing;
  return (await navigator.serviceWorker.ready).pushManager;
}

async function subscribe() {
  const manager = await pushManager();
  // One that the center no longer has may be dead, or bound to its old key.
  if (!rings) await (await manager.getSubscription())?.unsubscribe();
  const options = { userVisibleOnly: true, applicationServerKey: offer.dataset.keyOfCenter };
  const { endpoint, keys } = (await manager.subscribe(options)).toJSON();
  await ask("ring/", { endpoint, ...keys });
}

async function toggle() {
  if (rings) {
    await ask("silence/", {});
    await (await (await pushManager()).getSubscription())?.unsubscribe();
  } else if ((await Notification.requestPermission()) === "granted") {
    await subscribe();
  }
}

// Subscribing again tells the center of a new address, and renews the sign-in.
async function resume() {
  await ask("");
  if (rings) await (Notification.permission === "granted" ? subscribe() : ask("silence/", {}));
}

async function attempt(step) {
  button.disabled = true;
  try {
    await step();
    if (rings) say("This phone rings for dispatches, also when it is locked.");
    else if (Notification.permission === "denied") say("Notifications are blocked. Allow them in this phone's settings.");
    else say("While it is locked, this phone does not ring.");
  } catch (error) {
    say(`That did not work. ${error.message}`);
  }
  button.disabled = button.hidden = false;
}

if (offer && !isSecureContext) {
  say("This phone cannot ring: the center is not reached by HTTPS.");
} else if (offer && !(installing && "PushManager" in window)) {
  say("This browser cannot ring. On an iPhone or iPad, choose Share, then Add to Home Screen, and open it from there.");
} else if (offer) {
  button.addEventListener("click", () => attempt(toggle));
  attempt(resume);
}
