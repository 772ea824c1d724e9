import { raiseToPower } from './portable-power.js';
import { computeLogGamma } from './special-functions.js';

const TWO_TO_32 = 2 ** 32;
const SMALL_POISSON_MEAN = 10;

function mixBits(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
  return bits ^ (bits >>> 15);
}

function hash(text: string, salt: number): number {
  let state = mixBits(salt);
  for (let index = 0; index < text.length; index++) {
    state = mixBits(state + text.charCodeAt(index)) + salt;
  }
  return mixBits(state);
}

/**
 * A seeded generator (xoshiro128**). Each list of stream labels gives an independent sequence, so
 * `new Random(seed, 'validation', 17)` draws the same numbers whatever else has been drawn.
 */
export class Random {
  private word0: number;
  private word1: number;
  private word2: number;
  private word3: number;

  constructor(seed: number, ...stream: (string | number)[]) {
    const name = JSON.stringify([seed, ...stream]);
    this.word0 = hash(name, 0x9e3779b9);
    this.word1 = hash(name, 0x3c6ef372);
    this.word2 = hash(name, 0x78dde6e5);
    // The all-zero state would never leave zero.
    this.word3 = hash(name, 0x1715609d) | 1;
  }

  /** Uniform, strictly between 0 and 1. */
  next(): number {
    const scaled = Math.imul(this.word1, 5);
    const result = Math.imul((scaled << 7) | (scaled >>> 25), 9);
    const shifted = this.word1 << 9;
    this.word2 ^= this.word0;
    this.word3 ^= this.word1;
    this.word1 ^= this.word2;
    this.word0 ^= this.word3;
    this.word2 ^= shifted;
    this.word3 = (this.word3 << 11) | (this.word3 >>> 21);
    return ((result >>> 0) + 0.5) / TWO_TO_32;
  }

  /** A whole number from 0 to `bound` − 1. */
  int(bound: number): number {
    return Math.floor(this.next() * bound);
  }

  /** Standard normal. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(this.next())) * Math.cos(2 * Math.PI * this.next());
  }

  /** Gamma with mean `shape * scale`, by the method of Marsaglia and Tsang. */
  gamma(shape: number, scale: number): number {
    if (!(shape > 0 && shape < Infinity)) throw new RangeError(`A gamma shape must be positive, not ${shape}`);
    if (shape < 1) return this.gamma(shape + 1, scale) * raiseToPower(this.next(), 1 / shape);
    const d = shape - 1 / 3;
    const c = 1 / Math.sqrt(9 * d);
    for (;;) {
      const x = this.normal();
      const root = 1 + c * x;
      const v = root * root * root;
      if (v > 0 && Math.log(this.next()) < (x * x) / 2 + d - d * v + d * Math.log(v)) return d * v * scale;
    }
  }

  poisson(mean: number): number {
    if (!(mean >= 0 && mean < Infinity)) throw new RangeError(`A Poisson mean must be 0 or more, not ${mean}`);
    return mean < SMALL_POISSON_MEAN ? this.samplePoissonByInversion(mean) : this.samplePoissonByRejection(mean);
  }

  /** Shuffles in place and returns the same array. */
  shuffle<T>(items: T[]): T[] {
    for (let last = items.length - 1; last > 0; last--) {
      const swapIndex = this.int(last + 1);
      [items[last], items[swapIndex]] = [items[swapIndex], items[last]];
    }
    return items;
  }

  /** One draw whatever the mean, so a higher rate on the same stream never gives fewer arrivals. */
  private samplePoissonByInversion(mean: number): number {
    let remaining = this.next();
    let mass = Math.exp(-mean);
    let count = 0;
    while (remaining > mass) {
      remaining -= mass;
      count++;
      mass *= mean / count;
    }
    return count;
  }

  /** Hörmann's transformed rejection (PTRS). */
  private samplePoissonByRejection(mean: number): number {
    const b = 0.931 + 2.53 * Math.sqrt(mean);
    const a = -0.059 + 0.02483 * b;
    const inverseAlpha = 1.1239 + 1.1328 / (b - 3.4);
    const squeeze = 0.9277 - 3.6224 / (b - 2);
    for (;;) {
      const u = this.next() - 0.5;
      const v = this.next();
      const edge = 0.5 - Math.abs(u);
      const count = Math.floor(((2 * a) / edge + b) * u + mean + 0.43);
      if (edge >= 0.07 && v <= squeeze) return count;
      if (count < 0 || (edge < 0.013 && v > edge)) continue;
      const logHat = Math.log((v * inverseAlpha) / (a / (edge * edge) + b));
      if (logHat <= count * Math.log(mean) - mean - computeLogGamma(count + 1)) return count;
    }
  }
}
