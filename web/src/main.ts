// Joins the form, the address and the gallery to runs.

import "@fontsource/stix-two-math/latin.css";
import "./style.css";
import { EXAMPLES, FIRST } from "./examples";
import { BLANK, fromLink, toLink } from "./link";
import type { Form } from "./protocol";
import { Run } from "./run";
import { find, make } from "./view/dom";
import { fillForm, memoryLimit, onSubmit, readForm } from "./view/form";
import { clearRemarks, showRemark } from "./view/remarks";
import { Results } from "./view/results";
import { share } from "./view/share";

const FRAME_MILLISECONDS = 100;
/** Any formula within the limit has a shorter link, and a browser takes no address much longer. */
const LONGEST_LINK = 1_000_000;

const results = find("results", HTMLElement);
let run: Run | undefined;

function solve(): void {
  run?.stop();
  clearRemarks();
  run = new Run(readForm(), memoryLimit(), () => {
    clearInterval(timer);
    update();
  });
  const view = new Results(run);
  const update = () => {
    view.update();
  };
  const timer = setInterval(update, FRAME_MILLISECONDS);
  window.onresize = update;
  share(run);
  update();
}

/** Solves what the form holds, and makes that the address. */
function submit(): void {
  const link = toLink(readForm());
  if (link !== location.hash && link.length <= LONGEST_LINK) history.pushState(null, "", link);
  solve();
  // On a narrow screen the results are below the form.
  find("status", HTMLElement).scrollIntoView({ block: "nearest" });
}

function followAddress(): void {
  let form: Form;
  try {
    form = location.hash ? fromLink(location.hash) : FIRST.form;
  } catch (error) {
    run?.stop();
    window.onresize = null;
    fillForm(BLANK);
    clearRemarks();
    results.dataset.state = "damaged";
    const reason = error instanceof Error ? error.message : String(error);
    showRemark({ level: "error", message: `the link is damaged: ${reason}` }, "");
    return;
  }
  fillForm(form);
  solve();
}

for (const { title, form } of EXAMPLES) {
  const onclick = () => {
    fillForm(form);
    submit();
  };
  const parts = [make("span", {}, title), make("code", {}, form.formula)];
  find("examples", HTMLElement).append(
    make("li", {}, make("button", { type: "button", onclick }, ...parts)),
  );
}
onSubmit(submit);
find("stop", HTMLButtonElement).onclick = () => run?.stop();
addEventListener("keydown", (event) => {
  if (event.key === "Escape") run?.stop();
});
addEventListener("hashchange", followAddress);
followAddress();
