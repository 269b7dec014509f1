// The template tag of every view. What it interpolates is text or a component, never markup.

import htm from "htm";
import { h } from "preact";

export const html = htm.bind(h);
