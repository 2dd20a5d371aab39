// The waves of several sources, added up; see `marks.ripples`. They move only while they are in
// sight, and never for a reader who has asked for less motion.

const WAVE_PERIOD_MS = 2000;
const WAVE_FRAME_MS = 50;
const WAVE_COLUMNS = 260;
const CREST_ALPHA = 225; // of 255, which leaves lines over the crests easy to see

class Ripples {
  constructor(panel) {
    Object.assign(this, { panel, turn: 0, inSight: false, timer: null });
    this.calm = matchMedia("(prefers-reduced-motion: reduce)");
    panel.canvas.classList.add("sb-waves");
    new IntersectionObserver((changes) => {
      this.inSight = changes.at(-1).isIntersecting;
      this.keepMoving();
    }).observe(panel.svg);
  }

  draw(mark) {
    const { plot, map } = this.panel;
    const sources = [mark.x, mark.y, mark.amplitudes, mark.phases].map(floats);
    const subject = JSON.stringify([plot.x, plot.y, sources]);
    if (subject !== this.subject) this.addUp(plot, sources, mark.color);
    Object.assign(this, { subject, moving: mark.moving });
    map.hidden = false;
    this.paint();
    this.keepMoving();
  }

  // The sum of the sources' phasors at each pixel. Time only turns it.
  addUp({ x, y }, [xs, ys, amplitudes, phases], color) {
    const size = (x.high - x.low) / WAVE_COLUMNS;
    const rows = Math.round((y.high - y.low) / size);
    const count = WAVE_COLUMNS * rows;
    const [real, imaginary] = [new Float32Array(count), new Float32Array(count)];
    const rgb = color.match(/\w\w/g).map((hex) => parseInt(hex, 16));
    this.pixels = new ImageData(WAVE_COLUMNS, rows);
    let strongest = 0;
    for (let at = 0; at < count; at++) {
      const across = x.low + ((at % WAVE_COLUMNS) + 0.5) * size;
      const up = y.high - (Math.floor(at / WAVE_COLUMNS) + 0.5) * size;
      for (let n = 0; n < amplitudes.length; n++) {
        const phase = phases[n] - 2 * Math.PI * Math.sqrt((across - xs[n]) ** 2 + (up - ys[n]) ** 2);
        real[at] += amplitudes[n] * Math.cos(phase);
        imaginary[at] += amplitudes[n] * Math.sin(phase);
      }
      strongest = Math.max(strongest, Math.hypot(real[at], imaginary[at]));
      this.pixels.data.set(rgb, 4 * at);
    }
    Object.assign(this, { real, imaginary, strongest });
    Object.assign(this.panel.canvas, { width: WAVE_COLUMNS, height: rows });
  }

  // The pixels' bytes stop at zero, so a trough is left clear.
  paint() {
    const { real, imaginary, pixels } = this;
    const [angle, gain] = [2 * Math.PI * this.turn, CREST_ALPHA / this.strongest];
    const [cos, sin, bytes] = [gain * Math.cos(angle), gain * Math.sin(angle), pixels.data];
    for (let at = 0; at < real.length; at++) bytes[4 * at + 3] = real[at] * cos - imaginary[at] * sin;
    this.panel.canvas.getContext("2d").putImageData(pixels, 0, 0);
  }

  keepMoving() {
    if (this.timer || !this.inSight || !this.moving) return;
    this.timer = setTimeout(() => {
      this.timer = null;
      if (!this.calm.matches && !document.hidden) {
        this.turn = (this.turn + WAVE_FRAME_MS / WAVE_PERIOD_MS) % 1;
        this.paint();
      }
      this.keepMoving();
    }, WAVE_FRAME_MS);
  }
}
