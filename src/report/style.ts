import { type Palette, PLAIN } from '../diagnostics/code-frame.js';

export interface ReportPalette extends Palette {
  readonly success: (text: string) => string;
}

export const NO_COLOURS: ReportPalette = { ...PLAIN, success: (text) => text };

/** How to present a report. Only text has colours, and the formats that list everything ignore `maxShown`. */
export interface ReportStyle {
  readonly palette: ReportPalette;
  /** Where to cut a list; `Infinity` for nowhere. */
  readonly maxShown: number;
}
