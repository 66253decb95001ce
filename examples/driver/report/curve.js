// A quantity over time, as the driver's Trace packs it.
/* global unpack */
/* exported Curve */

class Curve {
  constructor(text, change = (value) => value) {
    const numbers = unpack(text, Float64Array);
    const raw = numbers.filter((_, i) => i % 2 === 1);
    this.times = numbers.filter((_, i) => i % 2 === 0);
    const first = raw.find(Number.isFinite);
    this.values = raw.map((value) => change(value, first));
    const finite = this.values.filter(Number.isFinite);
    this.empty = finite.length === 0;
    this.low = Math.min(...finite);
    this.high = Math.max(...finite);
    this.size = this.empty ? 0 : Math.max(-this.low, this.high);
    this.last = this.values[this.values.length - 1];
  }

  at(time) {
    const i = this.times.findIndex((t) => t >= time);
    if (this.times[i] === time) return this.values[i];
    if (i <= 0) return NaN;
    const share = (time - this.times[i - 1]) / (this.times[i] - this.times[i - 1]);
    return this.values[i - 1] + share * (this.values[i] - this.values[i - 1]);
  }
}
