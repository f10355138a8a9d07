// A few hundred points that stand for the sizes of any number of terms.

export interface Point {
  position: number;
  /** The decimal logarithm of the term. */
  size: number;
}

const MOST_POINTS = 400;

/** Keeps the largest term of each stretch, and doubles the stretches when there are too many. */
export class Growth {
  points: Point[] = [];
  /** How many terms a point stands for. */
  stretch = 1;

  add(first: number, sizes: Float64Array): void {
    sizes.forEach((size, k) => {
      if (!Number.isFinite(size)) return;
      this.take(first + k, size);
      while (this.points.length > MOST_POINTS) {
        this.stretch *= 2;
        for (const point of this.points.splice(0)) this.take(point.position, point.size);
      }
    });
  }

  private take(position: number, size: number): void {
    const last = this.points.at(-1);
    if (!last || last.position < position - (position % this.stretch)) {
      this.points.push({ position, size });
    } else if (size > last.size) {
      last.position = position;
      last.size = size;
    }
  }
}
