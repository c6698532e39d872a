// From values to pixels, and back.

const MARGIN = 0.04; // of the range, at each end

export class Scale {
  constructor([low, high], [from, to]) {
    Object.assign(this, { low, high, from, to });
  }

  pixel(value) {
    return this.from + ((value - this.low) / (this.high - this.low)) * (this.to - this.from);
  }

  value(pixel) {
    return this.low + ((pixel - this.from) / (this.to - this.from)) * (this.high - this.low);
  }

  /** The change of value over one pixel. */
  get perPixel() {
    return (this.high - this.low) / (this.to - this.from);
  }

  holds(value) {
    return value >= this.low && value <= this.high;
  }

  /** Round values, at least `gap` pixels apart, each with its label. */
  ticks(gap) {
    const least = ((this.high - this.low) * gap) / Math.abs(this.to - this.from);
    const power = 10 ** Math.floor(Math.log10(least));
    const step = power * [1, 2, 5, 10].find((factor) => factor * power >= least);
    const digits = Math.min(Math.max(0, -Math.floor(Math.log10(step) + 1e-9)), 12);
    const style = { minimumFractionDigits: digits, maximumFractionDigits: digits };
    const ticks = [];
    for (let count = Math.ceil(this.low / step); count * step <= this.high; count++) {
      const value = count * step || 0;
      ticks.push({ value, label: value.toLocaleString("en", style).replace("-", "−") });
    }
    return ticks;
  }
}

/** The range that holds zero and all the values, with a margin. */
export function rangeOf(values) {
  const low = values.reduce((least, value) => Math.min(least, value), 0);
  const high = values.reduce((most, value) => Math.max(most, value), 0);
  const margin = MARGIN * (high - low) || 1;
  return [low - margin, high + margin];
}
