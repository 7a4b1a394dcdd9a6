// Draws on a canvas, in the theme's colours and in a view's coordinates.

import { state } from './store.js';
import { clamp } from './vector.js';

/** @import {Point} from './types.js' */
/** @import {Pixel} from './camera.js' */

/**
 * Colours are the theme's names, or as in CSS.
 * @typedef {{fill?: string, wash?: number, stroke?: string, opacity?: number, width?: number, dash?: number[]}} Style
 *   wash is the fill's opacity, and opacity the stroke's
 */

const FONT = 'system-ui, sans-serif';
const LONGEST_LABEL = 44;
const SHIFTS = [0, -10, 10, -20, 20, -30, 30, -40, 40]; // pixels

export class Pen {
  /**
   * Clears the canvas, and gives it the screen's resolution.
   * @param {HTMLCanvasElement} canvas
   * @param {(point: Point) => Pixel} project
   */
  constructor(canvas, project) {
    this.project = project;
    /** What no label may cover, as centres and half sizes. @type {{at: Pixel, half: number[]}[]} */
    this.reserved = [];
    /** The badges that have been drawn. @type {{at: Pixel, half: number[]}[]} */
    this.badges = [];
    this.size = [canvas.clientWidth, canvas.clientHeight];
    const [width, height] = this.size.map((length) => Math.round(length * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
    this.context.reset();
    this.context.scale(devicePixelRatio, devicePixelRatio);
    this.context.lineJoin = this.context.lineCap = 'round';
  }

  /** @param {Point[][]} lines @param {Style} style */
  lines(lines, style) {
    this.context.beginPath();
    for (const line of lines) this.trace(line);
    this.paint(style);
  }

  /** @param {Point[][]} faces @param {Style} style */
  faces(faces, style) {
    this.context.beginPath();
    for (const face of faces) {
      this.trace(face);
      this.context.closePath();
    }
    this.paint(style);
  }

  /** @param {Point} point @param {number} radius in pixels @param {Style} style */
  dot(point, radius, style) {
    const [x, y] = this.project(point);
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.paint(style);
  }

  /** @param {Point[]} points */
  trace(points) {
    points.forEach((point, i) => {
      const [x, y] = this.project(point);
      if (i === 0) this.context.moveTo(x, y);
      else this.context.lineTo(x, y);
    });
  }

  /** @param {Style} style */
  paint({ fill, wash = 1, stroke, opacity = 1, width = 1, dash = [] }) {
    const { context } = this;
    if (fill) {
      Object.assign(context, { fillStyle: themed(fill), globalAlpha: wash });
      context.fill();
    }
    if (stroke) {
      Object.assign(context, { strokeStyle: themed(stroke), globalAlpha: opacity, lineWidth: width });
      context.setLineDash(dash);
      context.stroke();
    }
    context.globalAlpha = 1;
  }

  /** @param {string} text @param {Pixel} pixel @param {string} colour @param {CanvasTextAlign} align */
  text(text, [x, y], colour, align = 'center') {
    Object.assign(this.context, { font: `11px ${FONT}`, textAlign: align, textBaseline: 'middle', fillStyle: themed(colour) });
    this.context.fillText(shortened(text), x, y);
  }

  /**
   * Text on a plate of the colour, kept on the canvas, and moved up or down off what is reserved.
   * @param {string} text @param {Pixel} pixel @param {string} colour
   */
  badge(text, pixel, colour) {
    const { context } = this;
    Object.assign(context, { font: `600 11px ${FONT}`, textAlign: 'center', textBaseline: 'middle' });
    const half = context.measureText(shortened(text)).width / 2 + 7;
    const visible = pixel.every((v, axis) => v > -40 && v < this.size[axis] + 40);
    const x = visible ? clamp(pixel[0], half, this.size[0] - half) : pixel[0];
    /** @type {(y: number, boxes: typeof this.reserved) => boolean} */
    const free = (y, boxes) => boxes.every((box) => Math.abs(box.at[0] - x) > box.half[0] + half || Math.abs(box.at[1] - y) > box.half[1] + 9);
    const heights = SHIFTS.map((shift) => pixel[1] + shift).filter((y) => free(y, this.reserved));
    const y = heights.find((height) => free(height, this.badges)) ?? heights[0];
    if (y === undefined) return;
    this.badges.push({ at: [x, y], half: [half, 9] });
    context.beginPath();
    context.roundRect(x - half, y - 9, 2 * half, 18, 9);
    this.paint({ fill: colour });
    context.fillStyle = state.colours.panel;
    context.fillText(shortened(text), x, y + 0.5);
  }
}

/** @type {(colour: string) => string} */
const themed = (colour) => state.colours[colour] ?? `color-mix(in oklab, ${colour} 78%, ${state.colours.ink})`; // lighter in the dark

/** @type {(text: string) => string} */
const shortened = (text) => (text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL - 1)}…` : text);
