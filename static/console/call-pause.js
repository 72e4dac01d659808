// Before an immediate dispatch to a place that already has one, Enter pauses for a question.
// The call is as good as entered: only adding it to the open incident stops it.
const PAUSE_MS = 5000;
const TICK_MS = 200;

export function pauseForOpenCall(form, outlook, field) {
  let question, deadline, ticking, asked;

  function begin(shown) {
    question = shown;
    asked = true;
    const endsAt = performance.now() + PAUSE_MS;
    const count = () => (shown.querySelector("[data-seconds]").textContent = Math.ceil((endsAt - performance.now()) / 1000));
    deadline = setTimeout(send, PAUSE_MS);
    ticking = setInterval(count, TICK_MS);
    count();
    field.hold(true);
    shown.hidden = false;
    shown.scrollIntoView({ block: "nearest" });
  }

  function end() {
    if (!question) return;
    clearTimeout(deadline);
    clearInterval(ticking);
    field.hold(false);
    question.hidden = true;
    question = null;
  }

  function send() {
    end();
    form.requestSubmit();
  }

  // The form's key makes one incident of this and any later sending.
  function sendUnseen() {
    navigator.sendBeacon(form.action, new URLSearchParams(new FormData(form)));
    end();
  }

  // On the window, and so after live.js, which may hold a sending back.
  window.addEventListener("submit", (event) => {
    if (event.defaultPrevented) return;
    if (event.target !== form) {
      // Signing out first would leave nobody to enter the call.
      if (!question) return;
      event.preventDefault();
      return void setTimeout(send);
    }
    if (question) return end();
    // An outlook for older text may be about another nature or place, and must delay nothing.
    const shown = field.isCurrent() && outlook.querySelector("[data-pause]");
    if (!shown || asked || event.submitter?.name) return;
    event.preventDefault();
    begin(shown);
  });

  window.addEventListener("pagehide", () => question && sendUnseen());
  // A hidden page's timers are slowed, and it may be closed without another word.
  document.addEventListener("visibilitychange", () => {
    if (!question || !document.hidden) return;
    sendUnseen();
    setTimeout(() => form.requestSubmit());
  });
}
