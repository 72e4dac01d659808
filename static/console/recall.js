// The lines typed earlier. They may hold patients' details, so they last only as long as the tab
// and the sign-in.
const KEPT = 100;

export class Recall {
  constructor(account) {
    this.key = `lines-of-${account}`;
    this.lines = JSON.parse(sessionStorage.getItem(this.key) ?? "[]");
    this.stop();
  }

  get active() {
    return this.at < this.lines.length;
  }

  stop() {
    this.at = this.lines.length;
  }

  // Past the newest line is whatever was being typed.
  step(by, typing) {
    if (!this.active) this.draft = typing;
    this.at = Math.max(0, Math.min(this.lines.length, this.at + by));
    return this.lines[this.at] ?? this.draft;
  }

  add(line) {
    this.lines = [...this.lines.filter((earlier) => earlier !== line), line].slice(-KEPT);
    sessionStorage.setItem(this.key, JSON.stringify(this.lines));
    this.stop();
  }

  forget() {
    sessionStorage.removeItem(this.key);
  }
}
