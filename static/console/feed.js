// One stream for a set of pages, opened again whenever it fails or falls silent.
export const SILENCE_MS = 5000;
const RETRY_MS = 1000;

export class Feed {
  #source;
  #timer;
  #addresses = [];

  // `tell` is given {address, html} for a page, {} for a sign of life, and {lost: true}.
  constructor(tell) {
    this.tell = tell;
  }

  // The server answers with each page whole, so nothing is missed between two streams.
  watch(addresses) {
    this.#addresses = [...new Set(addresses)];
    this.#source?.close();
    clearTimeout(this.#timer);
    if (!this.#addresses.length) return;
    const query = new URLSearchParams(this.#addresses.map((address) => ["page", address]));
    this.#source = new EventSource(`/live/?${query}`);
    this.#source.onerror = () => this.#lose();
    this.#source.onmessage = ({ data }) => {
      this.#after(SILENCE_MS, () => this.#lose());
      this.tell(JSON.parse(data));
    };
    this.#after(SILENCE_MS, () => this.#lose());
  }

  #lose() {
    this.#source.close();
    // At odd times, so that a restarted server does not meet every browser at once.
    this.#after(RETRY_MS * (0.5 + Math.random()), () => this.watch(this.#addresses));
    this.tell({ lost: true });
  }

  #after(delay, act) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(act, delay);
  }
}
