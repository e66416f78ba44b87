/** Draws the manual's charts as SVG. */
import { writeFileSync } from 'node:fs';

const COLOURS = ['#0b5cad', '#b45309', '#15803d', '#6b21a8'];
const AREA = { left: 60, right: 620, top: 40, bottom: 300 };

/** Each line is `{ name, points, dashed, colour }`. */
export function plot(name, { title, xLabel, yLabel, x, y, lines }) {
  const px = (value) => (AREA.left + ((value - x[0]) / (x.at(-1) - x[0])) * (AREA.right - AREA.left)).toFixed(1);
  const py = (value) =>
    (AREA.bottom - ((Math.max(value, y[0]) - y[0]) / (y.at(-1) - y[0])) * (AREA.bottom - AREA.top)).toFixed(1);
  const text = (atX, atY, content, anchor = 'middle', more = '') =>
    `<text x="${atX}" y="${atY}" text-anchor="${anchor}"${more}>${content}</text>`;
  const stroke = ({ colour = 0, dashed }) =>
    `fill="none" stroke="${COLOURS[colour]}" stroke-width="2"${dashed ? ' stroke-dasharray="5 4"' : ''}`;
  const parts = [
    '<rect width="640" height="380" fill="#fff"/>',
    text(340, 22, title, 'middle', ' font-weight="bold"'),
    text(340, 338, xLabel),
    text(-170, 16, yLabel, 'middle', ' transform="rotate(-90)"'),
    ...x.map((tick) => `<path d="M${px(tick)} ${AREA.top}V${AREA.bottom}" stroke="#ddd"/>${text(px(tick), 318, tick)}`),
    ...y.map(
      (tick) =>
        `<path d="M${AREA.left} ${py(tick)}H${AREA.right}" stroke="#ddd"/>${text(54, Number(py(tick)) + 4, tick, 'end')}`,
    ),
    ...lines.map(
      (line) => `<path d="M${line.points.map(([atX, atY]) => `${px(atX)} ${py(atY)}`).join('L')}" ${stroke(line)}/>`,
    ),
    ...lines.map(
      (line, i) =>
        `<path d="M${20 + 155 * i} 362h20" ${stroke(line)}/>${text(44 + 155 * i, 366, line.name, 'start', ' font-size="11"')}`,
    ),
  ];
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 380" font-family="sans-serif" font-size="13">\n${parts.join('\n')}\n</svg>\n`;
  writeFileSync(new URL(`../docs/images/${name}.svg`, import.meta.url), svg);
}
