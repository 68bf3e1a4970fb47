// The ring and its space-time diagram, on canvases.
function brmRingView(parent, length, withDiagram) {
  "use strict";

  const ROWS = 300, SIZE = 640;
  const colours = [null, BRM.palette.bus, BRM.palette.passengers];

  function canvas(caption, width, height) {
    const figure = brmElement(parent, "figure");
    const node = brmElement(figure, "canvas", { width, height, role: "img", ariaLabel: caption });
    brmElement(figure, "figcaption", { textContent: caption });
    return node.getContext("2d");
  }
  const ring = canvas("Buses (blue) go clockwise; passengers (sand) wait outside.", SIZE, SIZE);
  const diagram = withDiagram &&
    canvas(`Stops run to the right; the last ${ROWS} steps run down.`, length, ROWS);
  let filled = 0;

  function drawRing(stops) {
    ring.clearRect(0, 0, SIZE, SIZE);
    const circle = (x, y, radius) => {
      ring.beginPath();
      ring.arc(SIZE / 2 + x, SIZE / 2 + y, radius, 0, 2 * Math.PI);
    };
    Object.assign(ring, { strokeStyle: "#9999", lineWidth: 2 });
    circle(0, 0, 0.42 * SIZE);
    ring.stroke();
    stops.forEach((code, stop) => {
      if (!code) return;
      const angle = (2 * Math.PI * stop) / length, radius = (code === 1 ? 0.42 : 0.46) * SIZE;
      ring.fillStyle = colours[code];
      circle(radius * Math.sin(angle), -radius * Math.cos(angle), code === 1 ? 7 : 6);
      ring.fill();
    });
  }

  function addRow(stops) {
    if (filled === ROWS) diagram.drawImage(diagram.canvas, 0, -1);
    else filled++;
    stops.forEach((code, stop) => {
      diagram.fillStyle = colours[code] ?? "white";
      diagram.fillRect(stop, filled - 1, 1, 1);
    });
  }

  return {
    draw({ rows }, fresh) {
      drawRing(rows.at(-1));
      if (!diagram) return;
      if (fresh) {
        diagram.clearRect(0, 0, length, ROWS);
        filled = 0;
      }
      rows.forEach(addRow);
    },
  };
}
