// Whether a kernel can still be reached. A busy kernel says nothing either, so silence alone proves
// nothing: the server is asked. Waits are counted in ticks, so a page that was frozen blames nobody.

const TICK_MS = 1000;
const ASK_TIMEOUT_MS = 5000;
const ASK_TICKS = 2; // of silence, between two questions to the server
const DROP_TICKS = 2; // a shorter drop goes unmentioned
const PING_TICKS = 8; // for the answer to a ping
const REDIAL_TICKS = 30; // a large message on a slow line is silence too, and redialling would lose it
const ENDED = ["restarting", "autorestarting", "terminating", "dead"];

// The server's response about a kernel, or null if there is no server.
async function askServer(kernel) {
  const { baseUrl, token } = kernel.serverSettings;
  try {
    const response = await fetch(`${baseUrl}api/kernels/${kernel.id}?no_track_activity=1`, {
      cache: "no-store",
      headers: token ? { Authorization: `token ${token}` } : {},
      signal: AbortSignal.timeout(ASK_TIMEOUT_MS),
    });
    const fromProxy = response.status >= 500 || response.status === 424; // 424 is JupyterHub's
    return fromProxy ? null : { status: response.status, news: response.ok ? await response.json() : null };
  } catch {
    return null;
  }
}

class KernelWatch {
  constructor(kernel, onTick) {
    this.kernel = kernel;
    this.ended = false;
    this.serverAway = false;
    this.quietTicks = 0;
    this.downTicks = 0;
    this.pingedAt = null;
    this.unanswered = new Set(); // the user's changes that the kernel has yet to confirm
    this.inDoubt = new Set(); // those that were on their way when the line dropped
    kernel.anyMessage.connect((_, { msg, direction }) => (direction === "send" ? this.sent(msg) : this.heard(msg)));
    kernel.statusChanged.connect((_, status) => (this.ended ||= ENDED.includes(status)));
    kernel.connectionStatusChanged.connect((_, status) => {
      if (status !== "connected") this.unanswered.forEach((id) => this.inDoubt.add(id));
    });
    const timer = setInterval(() => {
      this.tick();
      onTick();
      if (this.ended) clearInterval(timer);
    }, TICK_MS);
  }

  // "ended" is for good, "away" may pass, and "behind" has passed but took a change with it.
  get trouble() {
    if (this.ended) return "ended";
    if (this.serverAway || this.downTicks >= DROP_TICKS || this.ticksSincePing >= PING_TICKS) return "away";
    return this.inDoubt.size && this.quietTicks >= DROP_TICKS ? "behind" : "";
  }

  get ticksSincePing() {
    return this.pingedAt === null ? 0 : this.quietTicks - this.pingedAt;
  }

  sent({ header, content }) {
    const isEcho = content.data?.content?.painted !== undefined; // the next frame makes up for a lost one
    if (header.msg_type === "comm_msg" && !isEcho) this.unanswered.add(header.msg_id);
  }

  heard({ header, parent_header: request, content }) {
    this.quietTicks = 0;
    this.pingedAt = this.lastActivity = null;
    this.serverAway = false;
    if (header.msg_type !== "status" || !request?.msg_id) return;
    // A kernel that was restarted behind our back has the same id, but signs with a new session.
    this.session ??= header.session;
    if (header.session !== this.session) this.ended = true;
    if (content.execution_state === "idle") {
      this.unanswered.delete(request.msg_id);
      this.inDoubt.delete(request.msg_id);
    }
  }

  tick() {
    this.ended ||= this.kernel.isDisposed;
    this.quietTicks++;
    this.downTicks = this.kernel.connectionStatus === "connected" ? 0 : this.downTicks + 1;
    if (this.ended || this.asking || document.hidden || this.quietTicks % ASK_TICKS) return;
    this.asking = true;
    askServer(this.kernel).then((answer) => {
      this.asking = false;
      if (this.quietTicks >= ASK_TICKS && !this.kernel.isDisposed) this.consider(answer);
    });
  }

  consider(answer) {
    this.serverAway = !answer;
    if (!answer) return;
    if (!answer.news) {
      this.ended = true; // the server does not know this kernel, or no longer knows us
    } else if (this.downTicks >= DROP_TICKS || this.ticksSincePing >= REDIAL_TICKS) {
      this.redial();
    } else {
      const { execution_state: state, last_activity: activity } = answer.news;
      const spokeUnheard = this.lastActivity && activity !== this.lastActivity;
      const ignoresUs = this.unanswered.size > this.inDoubt.size && state !== "busy";
      this.lastActivity = activity;
      if (spokeUnheard || ignoresUs) this.ping();
    }
  }

  // Jupyter redials by itself, but ever more slowly, and in the end it gives up.
  redial() {
    if (this.pingedAt !== null) this.pingedAt = this.quietTicks - PING_TICKS;
    const isSlowToOpen = this.redialledAt > Date.now() - 2 * ASK_TIMEOUT_MS;
    if (isSlowToOpen) return;
    this.redialledAt = Date.now();
    this.kernel.reconnect().catch(() => {}); // the next tick sees how it went
  }

  // On the control channel, which has a thread of its own and answers however busy the kernel is.
  ping() {
    if (this.pingedAt !== null) return;
    this.pingedAt = this.quietTicks;
    const header = {
      msg_id: `ping-${Math.random()}`,
      msg_type: "kernel_info_request",
      session: this.kernel.clientId,
      username: "",
      date: new Date().toISOString(),
      version: "5.3",
    };
    const message = { channel: "control", header, parent_header: {}, metadata: {}, content: {}, buffers: [] };
    this.kernel.sendControlMessage(message, true).done.catch(() => {});
  }
}
