// Listening to a slider, but not to a finger that only scrolls the page across it.

const LEAST_MOVE = 8; // pixels, before we tell sliding from scrolling

// A browser moves the thumb as soon as a finger lands. `putBack` undoes that if the page scrolls.
export function onSlide(slider, onMove, putBack) {
  let touch = null; // where the finger landed, and then its `purpose`
  slider.addEventListener("input", () => {
    if (!touch || touch.purpose === "sliding") {
      onMove();
    }
  });
  const land = ({ touches: [finger] }) => {
    touch = { x: finger.clientX, y: finger.clientY, purpose: null };
  };
  const move = ({ touches: [finger] }) => {
    if (!touch) {
      return; // a second finger has lifted
    }
    const across = Math.abs(finger.clientX - touch.x);
    const down = Math.abs(finger.clientY - touch.y);
    if (Math.max(across, down) >= LEAST_MOVE) {
      touch.purpose ??= across > down ? "sliding" : "scrolling";
    }
  };
  const lift = ({ type }) => {
    const wasScrolling = touch?.purpose === "scrolling" || type === "touchcancel";
    touch = null;
    if (wasScrolling) {
      putBack();
    } else {
      onMove();
    }
  };
  // Capturing, so as to come before the browser's own handling inside the slider.
  const early = { passive: true, capture: true };
  slider.addEventListener("touchstart", land, early);
  slider.addEventListener("touchmove", move, early);
  slider.addEventListener("touchend", lift);
  slider.addEventListener("touchcancel", lift);
}
