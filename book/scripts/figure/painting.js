// Painting one curve on a canvas. A dot has x and y, and the top and bottom of its error, in
// pixels.

const PIXELS_PER_POINT = 1.25; // converts matplotlib's sizes, which are in points
const POLYGONS = {
  s: { corners: 4, turn: 1 / 8, reach: 1.3 },
  D: { corners: 4, turn: 0, reach: 1.3 },
  "^": { corners: 3, turn: -1 / 4, reach: 1.2 },
  v: { corners: 3, turn: 1 / 4, reach: 1.2 },
};

function trace(pen, places) {
  pen.beginPath();
  for (const { x, y } of places) {
    pen.lineTo(x, y);
  }
}

export function paintMarker(pen, { marker, hollow }, { x, y }, radius) {
  pen.beginPath();
  if (marker in POLYGONS) {
    const { corners, turn, reach } = POLYGONS[marker];
    for (let corner = 0; corner < corners; corner++) {
      const angle = 2 * Math.PI * (corner / corners + turn);
      pen.lineTo(x + reach * radius * Math.cos(angle), y + reach * radius * Math.sin(angle));
    }
  } else {
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  }
  pen.closePath();
  if (hollow) {
    pen.stroke();
  } else {
    pen.fill();
  }
}

const topOf = ({ x, top }) => ({ x, y: top });
const bottomOf = ({ x, bottom }) => ({ x, y: bottom });

// Errors are bars on a curve with markers, and a band on one without.
export function paintCurve(pen, style, dots, { opacity = 1, marked = dots } = {}) {
  const point = PIXELS_PER_POINT * devicePixelRatio;
  pen.strokeStyle = style.color;
  pen.fillStyle = style.color;
  pen.globalAlpha = opacity;
  pen.lineJoin = "round";
  if (style.width > 0) {
    pen.lineWidth = style.width * point;
    pen.setLineDash(style.dashes.map((dash) => dash * pen.lineWidth));
    trace(pen, dots);
    pen.stroke();
  }
  pen.setLineDash([]);
  pen.lineWidth = point;
  if (!style.marker) {
    pen.globalAlpha = 0.3 * opacity;
    trace(pen, [...dots.map(topOf), ...dots.map(bottomOf).reverse()]);
    pen.fill();
    return;
  }
  const crowding = Math.max(dots.length / BRM.crowded, 1);
  const radius = (style.size * point) / 2 / Math.sqrt(crowding);
  for (const dot of marked) {
    trace(pen, [topOf(dot), bottomOf(dot)]);
    pen.stroke();
    paintMarker(pen, style, dot, radius);
  }
}
