/** Values come from the code, never from a request, so they need no escaping and stay few. */
type Labels = Record<string, string | number>;

export interface Counter {
  add(labels?: Labels, amount?: number): void;
}

export interface Histogram {
  observe(labels: Labels, seconds: number): void;
}

const BUCKETS = [0.001, 0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 60, Number.POSITIVE_INFINITY];

/** Figures of this process, in Prometheus's text format. */
export class Metrics {
  private readonly families: { head: string; lines: () => string[] | Promise<string[]> }[] = [];

  counter(name: string, help: string): Counter {
    const totals = new Map<string, number>();
    this.describe(name, 'counter', help, () => [...totals].map(([labels, total]) => `${name}${labels} ${total}`));
    return {
      add(labels = {}, amount = 1) {
        const key = written(labels);
        totals.set(key, (totals.get(key) ?? 0) + amount);
      },
    };
  }

  gauge(name: string, help: string, read: () => number | Promise<number>): void {
    this.describe(name, 'gauge', help, async () => [`${name} ${await read()}`]);
  }

  histogram(name: string, help: string): Histogram {
    const series = new Map<string, { labels: Labels; counts: number[]; sum: number }>();
    this.describe(name, 'histogram', help, () =>
      [...series].flatMap(([key, { labels, counts, sum }]) => [
        ...BUCKETS.map((bound, index) => {
          const le = Number.isFinite(bound) ? bound : '+Inf';
          return `${name}_bucket${written({ ...labels, le })} ${counts[index]}`;
        }),
        `${name}_sum${key} ${sum}`,
        `${name}_count${key} ${counts.at(-1)}`,
      ]),
    );
    return {
      observe(labels, seconds) {
        const key = written(labels);
        const { counts, sum } = series.get(key) ?? { counts: [], sum: 0 };
        const added = BUCKETS.map((bound, index) => (counts[index] ?? 0) + (seconds <= bound ? 1 : 0));
        series.set(key, { labels, counts: added, sum: sum + seconds });
      },
    };
  }

  async text(): Promise<string> {
    const families = await Promise.all(this.families.map(async ({ head, lines }) => [head, ...(await lines())]));
    return `${families.flat().join('\n')}\n`;
  }

  private describe(name: string, type: string, help: string, lines: () => string[] | Promise<string[]>): void {
    this.families.push({ head: `# HELP ${name} ${help}\n# TYPE ${name} ${type}`, lines });
  }
}

function written(labels: Labels): string {
  const pairs = Object.entries(labels).map(([name, value]) => `${name}="${value}"`);
  return pairs.length > 0 ? `{${pairs.join(',')}}` : '';
}
