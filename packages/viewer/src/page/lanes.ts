import { svg } from './dom.js';
import type { Standing } from './rows.js';

/** A box in an agent's lane. One with no `open` stands for a receipt that is cited but absent. */
export interface Step {
  readonly lane: string;
  readonly title: string;
  readonly note: string;
  readonly standing: Standing;
  readonly open?: () => void;
}

export interface Arrow {
  readonly cause: Step;
  readonly effect: Step;
  readonly label: string;
  readonly standing: Standing;
}

const LANE = 256;
const BOX = { width: 216, height: 42 };
const ROW = 52;
const HEAD = 38;
const CHARACTERS = 28;

const fit = (text: string): string => (text.length > CHARACTERS ? `${text.slice(0, CHARACTERS - 1)}…` : text);

type Place = (step: Step) => { x: number; y: number };

function drawStep(step: Step, place: Place): SVGElement {
  const { x, y } = place(step);
  const { lane, title, note, standing, open } = step;
  const box = svg(
    'g',
    { class: `event ${standing}`, ...(open && { role: 'button', tabindex: 0 }) },
    svg('title', {}, `${lane}: ${title}. ${note}`),
    svg('rect', { x: x - BOX.width / 2, y: y - BOX.height / 2, ...BOX, rx: 7 }),
    svg('text', { x, y: y - 3 }, fit(title)),
    svg('text', { x, y: y + 13, class: 'small' }, note),
  );
  box.onclick = open ?? null;
  box.onkeydown = (event) => {
    if (event.key !== 'Enter' && event.key !== ' ') return;
    event.preventDefault();
    open?.();
  };
  return box;
}

/** Each row has one box, so a path along the cause's row and down the gap between two lanes crosses none. */
function drawArrow({ cause, effect, label, standing }: Arrow, place: Place): SVGElement {
  const [from, to] = [place(cause), place(effect)];
  const way = Math.sign(to.x - from.x) || 1;
  const start = from.x === to.x ? from.x - BOX.width / 2 : from.x + (way * BOX.width) / 2;
  const [gap, tip] = [to.x - (way * LANE) / 2, to.x - (way * BOX.width) / 2];
  const base = tip - way * 9;
  // The label stands in the effect's row, on a side that has a lane to hold it.
  const side = from.x === to.x && to.x < LANE ? -1 : way;
  return svg(
    'g',
    { class: `arrow ${standing}` },
    svg('path', { d: `M${start} ${from.y + 7}H${gap}V${to.y - 7}H${base}` }),
    svg('polygon', { points: `${tip},${to.y - 7} ${base},${to.y - 12} ${base},${to.y - 2}` }),
    svg(
      'text',
      { x: to.x - side * (LANE / 2 + 12), y: to.y - 3, class: side > 0 ? 'before' : 'after' },
      label,
    ),
  );
}

/** Time runs downwards. `steps` are in causal order. */
export function drawLanes(steps: readonly Step[], arrows: readonly Arrow[]): SVGElement {
  const lanes = [...new Set(steps.map(({ lane }) => lane))];
  const place: Place = (step) => ({
    x: (lanes.indexOf(step.lane) + 0.5) * LANE,
    y: HEAD + (steps.indexOf(step) + 0.5) * ROW,
  });
  const [width, height] = [Math.max(lanes.length, 2) * LANE, HEAD + steps.length * ROW + 8];
  return svg(
    'svg',
    {
      width,
      height,
      viewBox: `-2 0 ${width + 4} ${height}`,
      role: 'group',
      'aria-label': 'The episode, with a lane for each agent',
    },
    ...lanes.map((lane, index) =>
      svg(
        'g',
        { class: 'lane' },
        svg('title', {}, lane),
        svg('rect', { x: index * LANE + 10, width: LANE - 20, height, rx: 8 }),
        svg('text', { x: (index + 0.5) * LANE, y: 24 }, fit(lane)),
      ),
    ),
    ...arrows.map((arrow) => drawArrow(arrow, place)),
    ...steps.map((step) => drawStep(step, place)),
  );
}
