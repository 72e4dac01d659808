// What a tab keeps between pages. It may hold patients' details, so it ends with the sign-in.
const PREFIX = "sign-in:";
let ended = false;

// Every sign-in gets a new CSRF cookie, also the same account's. It is read at each use, since a
// page outlives its sign-in when someone signs in again in another tab. Only a digest is stored.
function mark() {
  const token = document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1];
  if (!token || ended) return null;
  const digest = [...token].reduce((sum, char) => BigInt.asUintN(64, sum * 131n + BigInt(char.charCodeAt())), 0n);
  return `${PREFIX}${digest.toString(36)}:`;
}

// Storage may be full or forbidden. The console then works on, and keeps nothing.
function withStorage(use) {
  try {
    const ours = mark();
    for (const key of Object.keys(sessionStorage)) {
      if (key.startsWith(PREFIX) && !(ours && key.startsWith(ours))) sessionStorage.removeItem(key);
    }
    return ours ? use(ours) : null;
  } catch {
    return null;
  }
}

export const read = (name) => withStorage((ours) => JSON.parse(sessionStorage.getItem(ours + name)));
export const write = (name, value) => withStorage((ours) => sessionStorage.setItem(ours + name, JSON.stringify(value)));
export const drop = (name) => withStorage((ours) => sessionStorage.removeItem(ours + name));

function end() {
  ended = true;
  withStorage();
}

const signOut = document.querySelector("form.account");
signOut?.addEventListener("submit", end);
if (!signOut) end(); // The sign-in page.
document.addEventListener("console:signed-out", end);
document.addEventListener("console:current", () => (ended = false));
