// Buttons that save a file from the kernel, or send some to it.

const PART = 4 * 2 ** 20; // Jupyter drops the connection, without a word, at a message of 10 MB

async function sendAll(model, files) {
  const count = files.length;
  const total = files.reduce((sum, file) => sum + file.size, 0);
  if (total > model.get("most_bytes")) {
    tell(model, { name: count > 1 ? `This set of ${count} files` : files[0].name, size: total });
    return;
  }
  for (const [index, file] of files.entries()) {
    const { name, size } = file;
    if (size === 0) tell(model, { name, size, index, count });
    for (let offset = 0; offset < size; offset += PART) {
      const part = await file.slice(offset, offset + PART).arrayBuffer();
      tell(model, { name, size, offset, index, count }, [part]);
    }
  }
}

function render({ model, el }) {
  const button = el.appendChild(document.createElement("button"));
  button.className = "jupyter-button widget-button sb-transfer";
  button.textContent = model.get("label");
  button.title = model.get("help");

  if (model.get("accept")) {
    const input = el.appendChild(document.createElement("input"));
    Object.assign(input, { type: "file", accept: model.get("accept"), multiple: model.get("several"), hidden: true });
    button.onclick = () => input.click();
    input.onchange = async () => {
      await sendAll(model, [...input.files]);
      input.value = "";
    };
    return;
  }

  let asked = false; // other views of this button must not save the file too
  button.onclick = () => {
    asked = true;
    tell(model, {});
  };
  model.on("msg:custom", ({ name }, [content]) => {
    if (!asked) return;
    asked = false;
    const href = URL.createObjectURL(new Blob([content]));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  });
}

export default { render };
