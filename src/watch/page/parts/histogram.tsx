/** Records over time, stacked by level with the gravest at the foot. */
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import uPlot from 'uplot';
import { GRADES, type Grade, type Histogram, type TimeRange } from '../protocol';
import { clock, count, span } from '../words';

const STACK: readonly Grade[] = ['fatal', 'error', 'warn', 'notice', 'info', 'none', 'debug', 'trace'];
/** Of the tallest bar. One error among thousands of lines still has to be seen. */
const LEAST_SHARE = 0.04;

interface Props {
  histogram: Histogram | undefined;
  hidden: readonly string[];
  onPick(period: TimeRange): void;
}

export function HistogramChart(props: Props): VNode {
  const { histogram, hidden } = props;
  const holder = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  const shown = useRef({ ...props, isDragging: false });
  const [pointedTime, setPointedTime] = useState<number>();

  useLayoutEffect(() => {
    const element = holder.current as HTMLDivElement;
    const pick = (from: number, to: number): void => {
      const width = shown.current.histogram?.width ?? 1000;
      shown.current.onPick([Math.floor(from / width) * width, Math.ceil(to / width) * width]);
    };
    const chart = new uPlot(optionsOf(element, setPointedTime), [[], ...STACK.map(() => [])], element);
    plot.current = chart;
    followDrags(chart, (isDragging) => Object.assign(shown.current, { isDragging }), pick);
    const sizes = new ResizeObserver(() =>
      chart.setSize({ width: element.clientWidth, height: element.clientHeight }),
    );
    sizes.observe(element);
    return () => {
      sizes.disconnect();
      chart.destroy();
    };
  }, []);
  useLayoutEffect(() => {
    // The bars hold still under the pointer that is picking among them.
    if (shown.current.isDragging || !histogram) return;
    Object.assign(shown.current, props);
    plot.current?.setData(dataOf(histogram, hidden));
  }, [histogram, hidden.join()]);

  return (
    <div class="histogram">
      <div class="plot" ref={holder} role="img" aria-label="Records over time. Drag to pick a period." />
      {histogram && pointedTime !== undefined && <Reading histogram={histogram} time={pointedTime} />}
    </div>
  );
}

function Reading({
  histogram: { start, width, bars },
  time,
}: {
  histogram: Histogram;
  time: number;
}): VNode | null {
  const index = Math.floor((time - start) / width);
  if (!bars[index]) return null;
  return (
    <p class={index < bars.length / 2 ? 'reading right' : 'reading'}>
      <b>{span(start + index * width, start + (index + 1) * width)}</b>
      {GRADES.map(
        (grade, at) =>
          bars[index][at] > 0 && (
            <span key={grade} class={`dotted ${grade}`}>
              {count(bars[index][at])} {grade}
            </span>
          ),
      )}
    </p>
  );
}

/** Each series is the top of its part of the stack, and the higher ones are drawn first. */
function dataOf({ start, width, bars }: Histogram, hidden: readonly string[]): uPlot.AlignedData {
  if (bars.length === 0) return [[], ...STACK.map(() => [])];
  const parts = bars.map((counts) =>
    STACK.map((grade) => (hidden.includes(grade) ? 0 : counts[GRADES.indexOf(grade)])),
  );
  const sum = (counts: number[]): number => counts.reduce((total, each) => total + each, 0);
  const least = Math.max(...parts.map(sum)) * LEAST_SHARE;
  const heights = parts.map((counts) => counts.map((each) => each && Math.max(each, least)));
  const tops = STACK.map((_, layer) => [
    ...heights.map((each) => (each[layer] ? sum(each.slice(0, layer + 1)) : null)),
    null,
  ]);
  return [Array.from({ length: bars.length + 1 }, (_, index) => start + index * width), ...tops.reverse()];
}

function optionsOf(element: HTMLElement, onPoint: (time: number | undefined) => void): uPlot.Options {
  // A canvas takes no variables, so the element resolves them.
  const colour = (name: string) => (): string => {
    element.style.color = `var(--${name})`;
    return getComputedStyle(element).color;
  };
  const paths = uPlot.paths.bars?.({ align: 1, size: [1, Infinity], gap: 1.5 });
  return {
    width: element.clientWidth,
    height: element.clientHeight,
    ms: 1,
    padding: [2, 0, 0, 0],
    legend: { show: false },
    cursor: {
      y: false,
      points: { show: false },
      drag: { x: false, y: false },
      bind: { mousedown: () => null, dblclick: () => null },
    },
    scales: { y: { range: (_, __, most) => [0, most || 1] } },
    series: [
      {},
      ...STACK.toReversed().map((grade) => ({
        paths,
        width: 0,
        fill: colour(`bar-${grade}`),
        points: { show: false },
      })),
    ],
    axes: [
      {
        size: 18,
        gap: 2,
        space: 110,
        font: '10.5px system-ui, sans-serif',
        stroke: colour('muted'),
        grid: { show: false },
        ticks: { size: 3, width: 1, stroke: colour('edge') },
        border: { show: true, width: 1, stroke: colour('line') },
        values: (chart, times, _, __, step) =>
          times.map((time) => {
            const left = chart.valToPos(time, 'x');
            const isAtEdge = left < 30 || left > chart.width - 30;
            return isAtEdge ? '' : clock(time, step, step >= 3 * 3_600_000);
          }),
      },
      { show: false },
    ],
    hooks: {
      setCursor: [
        (chart) =>
          onPoint((chart.cursor.left ?? -1) < 0 ? undefined : chart.posToVal(chart.cursor.left ?? 0, 'x')),
      ],
    },
  };
}

/** uPlot's own dragging knows only the mouse. A tap picks one bar. */
function followDrags(
  chart: uPlot,
  onDrag: (isDragging: boolean) => void,
  onPick: (from: number, to: number) => void,
): void {
  const { over } = chart;
  const placeOf = ({ clientX }: PointerEvent): number =>
    Math.min(Math.max(clientX - over.getBoundingClientRect().left, 0), over.clientWidth);
  let first: number | undefined;
  const show = (left: number, width: number): void =>
    chart.setSelect({ left, width, top: 0, height: over.clientHeight }, false);
  over.onpointerdown = (event) => {
    if (event.button !== 0 || chart.data[0].length === 0) return;
    first = placeOf(event);
    over.setPointerCapture(event.pointerId);
    onDrag(true);
  };
  over.onpointermove = (event) => {
    if (first !== undefined) show(Math.min(first, placeOf(event)), Math.abs(first - placeOf(event)));
  };
  over.onpointerup = (event) => {
    if (first === undefined) return;
    const [from, to] = [first, placeOf(event)]
      .sort((one, other) => one - other)
      .map((place) => chart.posToVal(place, 'x'));
    onPick(from, Math.max(to, from + 1));
  };
  over.onlostpointercapture = () => {
    first = undefined;
    show(0, 0);
    onDrag(false);
  };
}
