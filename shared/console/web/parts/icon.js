// The console's icons, each one path on a 24-unit grid.

import { html } from "../lib/html.js";

/** @type {(x: number, y: number, radius: number) => string} */
const circle = (x, y, radius) =>
  `M${x - radius} ${y}a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0`;

const PATHS = {
  alert: `${circle(12, 12, 9)}M12 7.5v5.5M12 16.5v.01`,
  check: "M5 12.5l4.5 4.5L19 7.5",
  close: "M6 6l12 12M18 6L6 18",
  collection: "M4 8l8-4 8 4-8 4zM4 12l8 4 8-4M4 16l8 4 8-4",
  copy: "M9 9h11v11H9zM5 15H4V4h11v1",
  download: "M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 20h14",
  edit: "M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5",
  file: "M6 3h8l5 5v13H6zM14 3v5h5M9.5 13h6M9.5 17h6",
  filter: "M4 7h16M7 12h10M10 17h4",
  info: `${circle(12, 12, 9)}M12 11v5.5M12 7.5v.01`,
  lock: "M5.5 11h13v9h-13zM8.5 11V7.5a3.5 3.5 0 0 1 7 0V11",
  menu: "M4 7h16M4 12h16M4 17h16",
  next: "M9.5 6l6 6-6 6",
  org: "M3 20h18M4 9.5L12 4l8 5.5zM6.5 13v4M12 13v4M17.5 13v4",
  plus: "M12 5v14M5 12h14",
  search: `${circle(11, 11, 6.5)}M16 16l4.5 4.5`,
  source: "M5 18.5v-13A2.5 2.5 0 0 1 7.5 3H19v13H7.5a2.5 2.5 0 0 0 0 5H19M9.5 8h5",
  tag: "M4 4h7.5l9 9-7.5 7.5-9-9zM8.5 8.5v.01",
  tree: "M4 5h10M7 5v14h4M7 12h4M15 12h5M15 19h5",
  upload: "M12 16V5M7.5 9L12 4.5 16.5 9M5 20h14",
  user: `${circle(12, 8, 4)}M4.5 20.5a7.5 6 0 0 1 15 0`,
};

/** @param {{ name: keyof typeof PATHS }} props */
export const Icon = ({ name }) =>
  html`<svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d=${PATHS[name]} /></svg>`;
