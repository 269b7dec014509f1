// The frame of a screen: its heading, tabs and cards.

import { useEffect } from "preact/hooks";
import { html } from "../lib/html.js";

/**
 * @typedef {{ title: string, href: string }} Link
 * @typedef {Link & { current: boolean }} Tab
 */

export function useTitle(/** @type {string} */ title) {
  useEffect(() => {
    document.title = title ? `${title} · Termvault` : "Termvault";
  }, [title]);
}

/**
 * @param {object} props
 * @param {string} props.title
 * @param {Link[]} [props.trail]
 * @param {Children} [props.badges]
 * @param {Children} [props.lead]
 * @param {Children} [props.actions]
 * @param {Tab[]} [props.tabs]
 * @param {Children} props.children
 */
export function Page({ title, trail, badges, lead, actions, tabs, children }) {
  useTitle([title, tabs?.slice(1).find((tab) => tab.current)?.title].filter(Boolean).join(" · "));
  return html`
    <div class="page-head">
      <div class="wrap">
        ${
          trail &&
          html`<nav class="trail" aria-label="Breadcrumb">
          ${trail.map((link) => html`<a href="#${link.href}"><bdi>${link.title}</bdi></a>`)}
        </nav>`
        }
        <div class="heading">
          <div>
            <div class="title"><h1><bdi>${title}</bdi></h1>${badges}</div>
            ${lead && html`<p class="lead">${lead}</p>`}
          </div>
          <div class="actions">${actions}</div>
        </div>
        ${
          tabs &&
          html`<nav class="tabs" aria-label="Sections">
          ${tabs.map((tab) => html`<a href="#${tab.href}" aria-current=${tab.current && "page"}>${tab.title}</a>`)}
        </nav>`
        }
      </div>
    </div>
    <div class="wrap page-body stack">${children}</div>
  `;
}

/**
 * A `flush` card lets a table or list reach its edges.
 * @param {{ title?: string, note?: Children, actions?: Children, flush?: boolean, children: Children }} props
 */
export const Card = ({ title, note, actions, flush, children }) => html`
  <section class="card">
    ${
      title &&
      html`<div class="card-head">
      <div><h2>${title}</h2>${note && html`<p class="muted">${note}</p>`}</div>
      ${actions && html`<div class="actions">${actions}</div>`}
    </div>`
    }
    ${flush ? children : html`<div class="card-body stack">${children}</div>`}
  </section>
`;

/**
 * Labelled values. Those that are empty are left out.
 * @param {{ items: Record<string, Children> }} props
 */
export const Facts = ({ items }) => html`
  <dl class="facts">
    ${Object.entries(items).map(([title, value]) => (value ? html`<div><dt>${title}</dt><dd>${value}</dd></div>` : null))}
  </dl>
`;
