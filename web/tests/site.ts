// The built page on a port of its own, and what a user does with it.

import { type Page, test as base, expect } from "@playwright/test";
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { preview } from "vite";
import { BLANK, toLink } from "../src/link";
import type { Form } from "../src/protocol";

/** Serves a folder of target/page during `use`, which gets its address. */
export async function serving(
  folder: string,
  use: (address: string) => Promise<void>,
): Promise<void> {
  const outDir = fileURLToPath(new URL(`../../target/page/${folder}`, import.meta.url));
  const server = await preview({
    configFile: false,
    build: { outDir },
    preview: { host: "127.0.0.1", port: 0 },
  });
  try {
    await use(server.resolvedUrls?.local[0] ?? "");
  } finally {
    await server.close();
  }
}

export class Site {
  constructor(
    readonly page: Page,
    readonly address: string,
  ) {}

  /** Follows a link to a problem, which is then solved. */
  async open(fields: Partial<Form>): Promise<void> {
    await this.follow(toLink({ ...BLANK, ...fields }));
  }

  /** Within one document, this returns once the page has acted on the new address. */
  async follow(fragment: string): Promise<void> {
    if (!this.page.url().startsWith(this.address)) {
      await this.page.goto(this.address + fragment);
      return;
    }
    await this.page.evaluate(
      (hash) =>
        new Promise<void>((resolve) => {
          addEventListener(
            "hashchange",
            () => {
              resolve();
            },
            { once: true },
          );
          location.hash = hash;
        }),
      fragment,
    );
  }

  /** Waits for the run to end, which it must in this way. */
  async ends(state: "done" | "stopped" | "failed"): Promise<void> {
    const results = this.page.locator("#results");
    await expect(results).toHaveAttribute("data-state", /done|stopped|failed/);
    const remarks = await this.page.locator("#remarks").textContent();
    expect(await results.getAttribute("data-state"), remarks ?? "").toBe(state);
  }

  async solve(fields: Partial<Form>): Promise<void> {
    await this.open(fields);
    await this.ends("done");
  }

  async download(format: "list" | "bfile"): Promise<string> {
    await this.page.getByLabel("Format").selectOption(format);
    const download = this.page.waitForEvent("download");
    await this.page.getByRole("button", { name: "Download" }).click();
    return readFile(await (await download).path(), "utf8");
  }

  clipboard(): Promise<string> {
    return this.page.evaluate(() => navigator.clipboard.readText());
  }
}

/** Every test also fails on a request to another host, a breach of the policy or an uncaught error. */
export const test = base.extend<{ site: Site }>({
  site: async ({ page, context }, use) => {
    await serving("test", async (address) => {
      const faults: string[] = [];
      context.on("request", (request) => {
        if (
          !request
            .url()
            .replace(/^blob:/, "")
            .startsWith(address)
        )
          faults.push(request.url());
      });
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("console", (message) => {
        if (message.type() === "error") faults.push(message.text());
      });
      await use(new Site(page, address));
      expect(faults).toEqual([]);
    });
  },
});
