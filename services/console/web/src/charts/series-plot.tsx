import { Bar, CartesianGrid, ComposedChart, Line, ResponsiveContainer, Tooltip, XAxis, YAxis } from 'recharts';

export type Amount = number | number[] | null;

export interface SeriesStyle {
  name: string;
  /** A band's value is its low and its high end. */
  shape: 'bar' | 'stacked' | 'line' | 'dashed' | 'band';
  colour: 'main' | 'pale' | 'ink' | 'warm' | 'violet' | 'blue' | 'grey' | 'red';
}

interface Props {
  /** Each has its label as `across`, and its amounts as `series0`, `series1` and so on. */
  points: object[];
  series: SeriesStyle[];
  format: (value: number) => string;
  formatAmount: (amount: Amount) => string;
  height: number;
  wholeNumbers?: boolean;
}

const AXIS = { tick: { fontSize: 12, fill: 'var(--text-quiet)' }, tickLine: false, stroke: 'var(--line-strong)' };

export default function SeriesPlot({ points, series, format, formatAmount, height, wholeNumbers }: Props) {
  return (
    <ResponsiveContainer height={height}>
      <ComposedChart
        data={points}
        barGap={1}
        barCategoryGap="16%"
        accessibilityLayer={false}
        margin={{ top: 8, right: 8, bottom: 0, left: 0 }}
      >
        <CartesianGrid vertical={false} stroke="var(--line)" />
        <XAxis dataKey="across" minTickGap={14} interval="equidistantPreserveStart" {...AXIS} />
        {/* Bars on an axis of their own stand behind the others, not beside them. */}
        <XAxis dataKey="across" xAxisId="behind" hide />
        <YAxis
          width="auto"
          niceTicks="snap125"
          tickCount={7}
          axisLine={false}
          tickFormatter={format}
          allowDecimals={!wholeNumbers}
          {...AXIS}
        />
        <Tooltip
          formatter={(amount) => formatAmount(amount as Amount)}
          isAnimationActive={false}
          itemStyle={{ color: 'var(--text)', padding: 0 }}
          wrapperClassName="chart-tip"
        />
        {series.map(renderSeries)}
      </ComposedChart>
    </ResponsiveContainer>
  );
}

function renderSeries({ name, shape, colour }: SeriesStyle, index: number) {
  const cssColour = `var(--chart-${colour})`;
  const common = { name, dataKey: `series${index}`, isAnimationActive: false };
  if (shape === 'band')
    return <Bar key={name} {...common} xAxisId="behind" fill={cssColour} fillOpacity={0.55} radius={3} />;
  if (shape === 'bar') return <Bar key={name} {...common} fill={cssColour} maxBarSize={28} radius={[3, 3, 0, 0]} />;
  if (shape === 'stacked')
    return <Bar key={name} {...common} fill={cssColour} maxBarSize={44} stackId="all" stroke="var(--surface)" />;
  const marks = shape === 'dashed' ? { strokeDasharray: '5 4', dot: false } : { dot: { r: 2, fill: cssColour } };
  return <Line key={name} {...common} {...marks} stroke={cssColour} strokeWidth={2} />;
}
