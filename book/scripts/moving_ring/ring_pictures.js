// The pictures of the moving ring: a circle, a histogram of headways, and a space-time diagram.

import { element, write } from "../common/dom.js";
import { withCommas } from "../common/numbers.js";
import { WATCHED_STOP } from "./traffic.js";

const { length, colors, longestBar } = BRM.ring;
const [EMPTY_COLOR, BUS_COLOR, PASSENGER_COLOR] = colors;
const DARK_PASSENGER_COLOR = "#B97F00"; // a single dot needs more contrast than a whole area
const MARKED_COLOR = "#C4122F";
const INK = "#222";
const FONT = "26px sans-serif";
const SIZE = 640;
const ROAD = 0.41 * SIZE; // its radius
const ROWS = 300;

function addCanvas(parent, caption, width, height) {
  const figure = element(parent, "figure");
  const canvas = element(figure, "canvas", { width, height, role: "img", "aria-label": caption });
  element(figure, "figcaption", {}, caption);
  return canvas.getContext("2d");
}

function writeOn(pen, text, x, y) {
  pen.font = FONT;
  pen.textAlign = "center";
  pen.fillStyle = INK;
  pen.fillText(text, x, y);
}

export class Circle {
  constructor(parent) {
    const caption = "Buses (blue) go clockwise; passengers (gold) wait outside. A held bus is red.";
    this.pen = addCanvas(parent, caption, SIZE, SIZE);
  }

  draw({ ring, positions, markedStop }) {
    const { pen } = this;
    pen.clearRect(0, 0, SIZE, SIZE);
    pen.strokeStyle = "#9999";
    pen.lineWidth = 2;
    pen.beginPath();
    pen.arc(SIZE / 2, SIZE / 2, ROAD, 0, 2 * Math.PI);
    pen.stroke();
    this.markTheWatchedStop();
    this.drawDots(positions, BUS_COLOR, ROAD, 7);
    this.drawDots(ring.engine.passengers(), DARK_PASSENGER_COLOR, ROAD + 26, 8);
    if (markedStop !== null) {
      this.drawDots([markedStop], MARKED_COLOR, ROAD, 15);
    }
  }

  markTheWatchedStop() {
    const [x, y] = this.placeOf(WATCHED_STOP, ROAD - 14);
    writeOn(this.pen, "▲", x, y + 22);
    writeOn(this.pen, "the marked stop", x, y + 56);
  }

  placeOf(stop, fromTheCentre) {
    const angle = (2 * Math.PI * stop) / length;
    return [SIZE / 2 + fromTheCentre * Math.sin(angle), SIZE / 2 - fromTheCentre * Math.cos(angle)];
  }

  drawDots(stops, color, fromTheCentre, radius) {
    const { pen } = this;
    pen.fillStyle = color;
    for (const stop of stops) {
      const [x, y] = this.placeOf(stop, fromTheCentre);
      pen.beginPath();
      pen.arc(x, y, radius, 0, 2 * Math.PI);
      pen.fill();
    }
  }
}

const HISTOGRAM_HEIGHT = 340;
const BASELINE = 260;
const TALLEST_BAR = 220;
const BAR_SPACING = SIZE / (longestBar + 4);

export class Histogram {
  constructor(parent) {
    const caption = "Time headways at the marked stop, since your last change.";
    this.pen = addCanvas(parent, caption, SIZE, HISTOGRAM_HEIGHT);
    this.summary = element(this.pen.canvas.nextElementSibling, "b", { class: "brm-wait" });
    this.drawn = null;
  }

  draw(headways, recentWait) {
    const { bars, count, longest } = headways;
    if (this.drawn?.headways === headways && this.drawn.count === count) {
      return;
    }
    this.drawn = { headways, count };
    this.drawBars(bars);
    const counted = `${withCommas(count)} so far, the longest ${withCommas(longest)}.`;
    const wait = `In the last lap, passengers waited ${recentWait.toFixed(1)} steps on average.`;
    write(this.summary, count > 0 ? `${counted} ${wait}` : "None so far.");
  }

  drawBars(bars) {
    const { pen } = this;
    const highest = Math.max(...bars, 10);
    pen.clearRect(0, 0, SIZE, HISTOGRAM_HEIGHT);
    const rest = longestBar + 1;
    // The bar for all longer headways is set apart from the others.
    const middleOf = (tau) => BAR_SPACING * (tau === rest ? tau + 1.5 : tau);
    const heightOf = (count) => (count > 0 ? Math.max((TALLEST_BAR * count) / highest, 3) : 0);
    pen.fillStyle = BUS_COLOR;
    for (const [tau, count] of bars.entries()) {
      pen.fillRect(
        middleOf(tau) - 0.4 * BAR_SPACING,
        BASELINE,
        0.8 * BAR_SPACING,
        -heightOf(count),
      );
    }
    const commonest = bars.indexOf(Math.max(...bars));
    for (const tau of [commonest, rest].filter((one) => bars[one] > 0)) {
      writeOn(pen, withCommas(bars[tau]), middleOf(tau), BASELINE - heightOf(bars[tau]) - 8);
    }
    for (const tau of [2, 5, 10, longestBar, rest]) {
      writeOn(pen, tau === rest ? "longer" : String(tau), middleOf(tau), BASELINE + 30);
    }
    pen.fillRect(0, BASELINE, SIZE, 2);
    writeOn(pen, "time headway τ (steps)", SIZE / 2, BASELINE + 68);
  }
}

export class Diagram {
  constructor(parent) {
    const caption = `Stops run to the right; the last ${ROWS} steps run down.`;
    this.pen = addCanvas(parent, caption, length, ROWS);
    this.clear();
  }

  clear() {
    this.pen.clearRect(0, 0, length, ROWS);
    this.row = -1;
  }

  addRow({ ring, positions, markedStop }) {
    if (this.row < ROWS - 1) {
      this.row += 1;
    } else {
      this.pen.drawImage(this.pen.canvas, 0, -1); // scroll
    }
    this.pen.fillStyle = EMPTY_COLOR;
    this.pen.fillRect(0, this.row, length, 1);
    this.drawPixels(positions, BUS_COLOR);
    this.drawPixels(ring.engine.passengers(), PASSENGER_COLOR);
    if (markedStop !== null) {
      this.drawPixels([markedStop], MARKED_COLOR);
    }
  }

  drawPixels(stops, color) {
    this.pen.fillStyle = color;
    for (const stop of stops) {
      this.pen.fillRect(stop, this.row, 1, 1);
    }
  }
}
