// The lines typed earlier in this tab and this sign-in.
import { read, write } from "./sign-in-store.js";

const KEPT = 100;
const lines = () => read("lines") ?? [];

export class Recall {
  back = 0; // How many lines before the one being typed.

  stop() {
    this.back = 0;
  }

  // Past the newest line is whatever was being typed.
  step(by, typing) {
    const earlier = lines();
    if (!this.back) this.draft = typing;
    this.back = Math.max(0, Math.min(earlier.length, this.back - by));
    return this.back ? earlier.at(-this.back) : this.draft;
  }

  add(line) {
    write("lines", [...lines().filter((earlier) => earlier !== line), line].slice(-KEPT));
    this.stop();
  }
}
