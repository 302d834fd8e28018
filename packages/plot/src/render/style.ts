import type { Figure, Mark } from '../figure.js';

/** How a named mark is drawn, alike in the panels and in the legend. */
export interface Style {
  readonly color: string;
  readonly dash?: string;
  readonly width: number;
}

/** Mid-tones with a contrast of at least 3 on white and on near-black, so that one palette serves both. */
const COLORS = ['#2f7ed8', '#e06c00', '#1a9c5b', '#c653c6', '#d9463e', '#12979f', '#9a8700', '#8672e0'];
/** Later curves are broken and thinner: they stay apart without colour, and the first shows through where they agree. */
const DASHES = [undefined, '7 5', '2 2', '8 3 2 3'];

/** The size of text, in pixels. */
export const FONT_SIZE = 12;

/** The opacity of a shaded range. */
export const SHADE_OPACITY = 0.11;

/** Whether the mark shows data, and not a guide. */
export function isSeries({ type }: Mark): boolean {
  return ['line', 'steps', 'dots', 'crosses', 'rings'].includes(type);
}

/** The first mark of each name, the data before the guides. */
export function distinctMarks(figure: Figure): Mark[] {
  const marks = figure.stacks.flatMap((stack) => stack.panels.flatMap((panel) => panel.marks));
  const distinct = marks.filter(
    (mark, i) =>
      marks.findIndex((other) => other.name === mark.name && isSeries(other) === isSeries(mark)) === i,
  );
  return [...distinct.filter(isSeries), ...distinct.filter((mark) => !isSeries(mark))];
}

/** The style of each mark of a figure. Guides take the colour of the text around the figure. */
export function stylesOf(figure: Figure): (mark: Mark) => Style {
  const names = distinctMarks(figure)
    .filter(isSeries)
    .map((mark) => mark.name);
  return (mark) => {
    if (!isSeries(mark))
      return { color: 'currentColor', dash: mark.type === 'rule' ? '4 3' : undefined, width: 1 };
    const index = names.indexOf(mark.name);
    return {
      color: COLORS[index % COLORS.length],
      dash: DASHES[index % DASHES.length],
      width: index === 0 && names.length > 1 ? 2 : 1.5,
    };
  };
}
