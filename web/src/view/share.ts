// The buttons that copy and download.

import { toLink } from "../link";
import type { Run } from "../run";
import { type Format, formatted } from "../terms/formats";
import { find, make } from "./dom";

const CLIPBOARD_MEBIBYTES = 16;
/** How long a download may take to begin, and how long a confirmation stays. */
const DOWNLOAD_MILLISECONDS = 60_000;
const NOTICE_MILLISECONDS = 5000;

const notice = find("notice", HTMLElement);
let timer: number | undefined;

function format(): Format {
  return find("format", HTMLSelectElement).value === "bfile" ? "bfile" : "list";
}

function file({ terms, heading }: Run): Promise<Blob> {
  if (!heading) throw new Error("there are no terms");
  return formatted(terms, heading, format());
}

async function copy(run: Run): Promise<string> {
  if (run.terms.bytes > CLIPBOARD_MEBIBYTES * 2 ** 20) {
    return `The limit for copying is ${CLIPBOARD_MEBIBYTES} MiB. Download the terms instead.`;
  }
  await navigator.clipboard.writeText(await (await file(run)).text());
  return "The terms are copied.";
}

async function download(run: Run): Promise<string> {
  const name = `${run.heading?.name ?? "terms"}-${format()}.txt`;
  const href = URL.createObjectURL(await file(run));
  make("a", { href, download: name }).click();
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, DOWNLOAD_MILLISECONDS);
  return `Downloading ${name}.`;
}

async function copyLink({ form }: Run): Promise<string> {
  await navigator.clipboard.writeText(new URL(toLink(form), location.href).href);
  return "The link is copied.";
}

export function share(run: Run): void {
  for (const [id, action] of Object.entries({ copy, download, link: copyLink })) {
    find(id, HTMLButtonElement).onclick = async () => {
      clearTimeout(timer);
      notice.textContent = "One moment…";
      notice.textContent = await action(run).catch(
        (error: unknown) => `That failed: ${String(error)}`,
      );
      timer = window.setTimeout(() => {
        notice.textContent = "";
      }, NOTICE_MILLISECONDS);
    };
  }
}
