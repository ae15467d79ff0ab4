import { pathToFileURL } from "node:url";
import { tempFolder } from "../support/files.ts";

/** A headless Chromium with one page, driven through its debugging protocol. */
export async function openBrowser() {
  const folder = await tempFolder();
  const child = new Deno.Command(Deno.env.get("GDA_CHROMIUM") || "chromium", {
    args: [
      "--headless",
      ...Deno.uid() === 0 ? ["--no-sandbox"] : [],
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-dev-shm-usage",
      "--remote-debugging-port=0",
      `--user-data-dir=${folder.path}/profile`,
      "about:blank",
    ],
    stdin: "null",
    stdout: "null",
    stderr: "piped",
  }).spawn();
  const address = Promise.withResolvers<string>();
  const reading = (async () => {
    let log = "";
    for await (const text of child.stderr.pipeThrough(new TextDecoderStream())) {
      const [, found] = /listening on (ws:\S+)\n/.exec(log += text) ?? [];
      if (found) address.resolve(found);
    }
    address.reject(new Error(`Chromium ended:\n${log}`));
  })();
  const socket = new WebSocket(await address.promise);
  await new Promise((resolve, reject) =>
    Object.assign(socket, { onopen: resolve, onerror: reject })
  );

  const waiters: PromiseWithResolvers<unknown>[] = [];
  /** Errors, refusals by the page's policy, dialogs, and requests for anything but the page. */
  const faults: string[] = [];
  let [loaded, url] = [Promise.withResolvers<void>(), ""];
  socket.onmessage = ({ data }) => {
    const { id, result, error, method, params } = JSON.parse(data);
    if (error) waiters[id].reject(new Error(error.message));
    else if (id !== undefined) waiters[id].resolve(result);
    else if (method === "Page.loadEventFired") loaded.resolve();
    else if (
      /exceptionThrown|entryAdded|DialogOpening/.test(method) ||
      (method === "Network.requestWillBeSent" && params.request.url !== url)
    ) faults.push(data);
  };
  const session: { sessionId?: string } = {};
  // deno-lint-ignore no-explicit-any
  function send(method: string, params: object = {}): Promise<any> {
    socket.send(JSON.stringify({ id: waiters.length, method, params, ...session }));
    waiters.push(Promise.withResolvers());
    return waiters.at(-1)!.promise;
  }
  const { targetId } = await send("Target.createTarget", { url: "about:blank" });
  Object.assign(session, await send("Target.attachToTarget", { targetId, flatten: true }));
  for (const domain of ["Page", "Runtime", "Log", "Network"]) await send(`${domain}.enable`);
  const screen = { width: 1600, height: 1000, deviceScaleFactor: 1, mobile: false };
  await send("Emulation.setDeviceMetricsOverride", screen);

  async function evaluate(expression: string) {
    const answer = await send("Runtime.evaluate", {
      expression,
      returnByValue: true,
      awaitPromise: true,
    });
    if (answer.exceptionDetails) throw new Error(answer.result.description);
    return answer.result.value;
  }
  const mouse = (type: string, x: number, y: number, more = {}) =>
    send("Input.dispatchMouseEvent", { type, x, y, button: "left", clickCount: 1, ...more });
  const rect = (selector: string) =>
    evaluate(
      `document.querySelector(${JSON.stringify(selector)}).getBoundingClientRect().toJSON()`,
    );

  return {
    faults,
    send,
    evaluate,
    mouse,
    rect,
    async open(path: string) {
      [loaded, url] = [Promise.withResolvers<void>(), pathToFileURL(path).href];
      await send("Page.navigate", { url });
      await loaded.promise;
    },
    /** An expression of `it`, for each element that a selector finds. */
    all: (selector: string, value = "it.textContent") =>
      evaluate(`[...document.querySelectorAll(${JSON.stringify(selector)})].map((it) => ${value})`),
    async click(selector: string) {
      const { x, y, width, height } = await rect(selector);
      for (const type of ["mousePressed", "mouseReleased"]) {
        await mouse(type, x + width / 2, y + height / 2);
      }
    },
    type: (text: string) => send("Input.insertText", { text }),
    press: (key: string) => send("Input.dispatchKeyEvent", { type: "keyDown", key }),
    async [Symbol.asyncDispose]() {
      socket.close();
      child.kill();
      await Promise.all([child.status, reading]);
      await folder[Symbol.asyncDispose]();
    },
  };
}
