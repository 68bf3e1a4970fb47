// Watches the moving ring. Resolves to its frames a second, and the milliseconds of each.

const SECONDS = 5;

export async function watch() {
  const request = requestAnimationFrame;
  let frames = 0;
  let busy = 0;
  window.requestAnimationFrame = (draw) =>
    request((now) => {
      const started = performance.now();
      draw(now);
      busy += performance.now() - started;
      frames += 1;
    });
  await new Promise((resume) => setTimeout(resume, 1000 * SECONDS));
  return [frames / SECONDS, busy / frames];
}
