// Sends a file or pasted text to the kernel in parts, because a Jupyter server silently drops large messages.

const PART = 2_000_000;

function render({ model, el }) {
  const progress = element("progress", { max: 1, "aria-label": "Upload" });
  const problem = element("p", { class: "lcd-upload-problem", role: "alert" });
  let current = null;

  function finish(text = "") {
    current = null;
    progress.hidden = cancel.hidden = true;
    problem.textContent = text;
    problem.hidden = !text;
  }

  function start(blob, name) {
    const limit = model.get("limit");
    if (blob.size > limit) {
      const size = blob.size < limit + 1e5 ? `more than ${limit / 1e6}` : (blob.size / 1e6).toFixed(1);
      return finish(`${name} has ${size} MB, and the limit is ${limit / 1e6} MB. Save only the columns that you need.`);
    }
    finish();
    current = { blob, name, id: Math.random(), sent: 0 };
    progress.hidden = cancel.hidden = false;
    sendPart(current);
  }

  async function sendPart(upload) {
    const { blob, name, id, sent } = upload;
    progress.value = sent / (blob.size || 1);
    try {
      const part = await blob.slice(sent, sent + PART).arrayBuffer();
      if (upload !== current) return;
      upload.sent += part.byteLength;
      model.send({ id, name, offset: sent, last: upload.sent >= blob.size }, undefined, [part]);
    } catch (error) {
      finish(`${name} cannot be read: ${error.message}`);
    }
  }

  model.on("msg:custom", (reply) => {
    if (reply.id !== current?.id) return;
    if (reply.problem || current.sent >= current.blob.size) finish(reply.problem);
    else sendPart(current);
  });

  const picker = element("input", {
    type: "file",
    "aria-label": "Data file",
    onchange() {
      if (this.files[0]) start(this.files[0], this.files[0].name);
      this.value = ""; // so that the same file, once corrected, can be chosen again
    },
  });
  const zone = element("label", {
    class: "lcd-drop",
    ondragover: (event) => event.preventDefault(),
    ondrop(event) {
      event.preventDefault();
      const [file] = event.dataTransfer.files;
      if (file) start(file, file.name);
    },
  }, picker, "Choose or drop a CSV, Excel, .ods or JSON file");
  const text = element("textarea", {
    rows: 4, "aria-label": "Pasted data", placeholder: "Paste numbers, or cells from a spreadsheet", "data-lm-suppress-shortcuts": true,
  });
  const use = element("button", { type: "button", onclick: () => start(new Blob([text.value]), "Pasted text") }, "Use these data");
  const paste = element("div", {}, text, use);
  const cancel = element("button", { type: "button", onclick: () => finish() }, "Cancel");
  const arrange = () => {
    paste.hidden = !model.get("pasting");
    zone.hidden = !paste.hidden;
  };
  model.on("change:pasting", arrange);
  arrange();
  finish();
  el.append(element("div", { class: "lcd-upload" }, zone, paste, progress, cancel, problem));
}

export default { render };
