import { ownRequest } from "../providers/requests.ts";
import type { Session, SessionListener } from "../providers/types.ts";
import { GdaError } from "../utils/errors.ts";
import { invalid } from "./arguments.ts";
import { limited } from "./deadline.ts";
import type { Events } from "./events.ts";
import { outside } from "./lender.ts";
import { closedError } from "./pool.ts";
import { Turnstile } from "./queue.ts";
import type { ListenOptions, Subscription } from "./types.ts";

interface Entry extends Pick<ListenOptions, "onResume"> {
  readonly channel: string;
  readonly listener: (payload: string) => unknown;
}

/** A longer name is cut by LISTEN, and would then never match a notification's. */
const MAX_NAME_BYTES = 63;

/** The listeners of a connection's channels, and the one session that serves them. */
export class Channels {
  readonly #open: (listener: SessionListener) => Promise<Session>;
  readonly #events: Events;
  readonly #entries = new Set<Entry>();
  readonly #turns = new Turnstile();
  #session: Session | undefined;
  /** The channels that the session listens to. */
  #joined = new Set<string>();
  #retry: ReturnType<typeof setTimeout> | undefined;
  #closed = false;

  constructor(open: (listener: SessionListener) => Promise<Session>, events: Events) {
    this.#open = open;
    this.#events = events;
  }

  async listen(
    channel: string,
    listener: Entry["listener"],
    options: ListenOptions = {},
  ): Promise<Subscription> {
    const size = typeof channel === "string" ? new TextEncoder().encode(channel).length : 0;
    if (size === 0 || size > MAX_NAME_BYTES || typeof listener !== "function") {
      throw invalid(
        `Cannot listen: expected a name of 1 to ${MAX_NAME_BYTES} bytes, and a function`,
      );
    }
    const entry = { channel, listener, onResume: options.onResume };
    const unlisten = async () => {
      if (this.#entries.delete(entry)) await this.#sync().catch(() => {});
    };
    try {
      await limited(options, undefined, (deadline) => {
        this.#entries.add(entry);
        const synced = this.#sync();
        return deadline?.race(synced) ?? synced;
      });
    } catch (error) {
      void unlisten();
      throw error;
    }
    return { unlisten, [Symbol.asyncDispose]: unlisten };
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#entries.clear();
    clearTimeout(this.#retry);
    await this.#session?.close();
  }

  /** Makes the session listen to exactly the channels that have listeners. */
  async #sync(): Promise<void> {
    await this.#turns.enter();
    try {
      if (this.#entries.size > 0 && !this.#session?.alive) {
        this.#joined = new Set();
        this.#session = await outside(() => this.#open(this.#listener()));
      }
      const session = this.#session;
      const wanted = new Set([...this.#entries].map(({ channel }) => channel));
      if (wanted.size === 0) {
        clearTimeout(this.#retry);
        await session?.close();
        if (this.#closed) throw closedError();
        return;
      }
      for (const channel of wanted.symmetricDifference(this.#joined)) {
        const verb = wanted.has(channel) ? "LISTEN" : "UNLISTEN";
        await session!.run(ownRequest(`${verb} ${session!.dialect.quoteIdentifier(channel)}`));
        if (!this.#joined.delete(channel)) this.#joined.add(channel);
      }
    } finally {
      this.#turns.leave();
    }
  }

  #listener(): SessionListener {
    return {
      notice: (message, isWarning) => this.#events.notice(message, isWarning),
      notification: (name, payload) => {
        for (const { channel, listener } of [...this.#entries]) {
          if (channel === name) this.#events.guard(() => listener(payload));
        }
      },
      lost: () => {
        this.#events.fail(new GdaError("connection_lost", "The session that listens was lost"));
        this.#resumeIn(50);
      },
    };
  }

  #resumeIn(delay: number): void {
    clearTimeout(this.#retry);
    if (this.#entries.size === 0) return;
    this.#retry = setTimeout(async () => {
      try {
        await this.#sync();
      } catch {
        return this.#resumeIn(Math.min(delay * 2, 5000));
      }
      for (const { onResume } of [...this.#entries]) if (onResume) this.#events.guard(onResume);
    }, delay);
  }
}
