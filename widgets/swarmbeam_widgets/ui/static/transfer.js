// Buttons that save a file from the kernel, or send one to it.

const PART = 4 * 2 ** 20; // Jupyter drops the connection, without a word, at a message of 10 MB

function render({ model, el }) {
  const button = el.appendChild(document.createElement("button"));
  button.className = "jupyter-button widget-button sb-transfer";
  button.textContent = model.get("label");
  button.title = model.get("help");

  if (model.get("accept")) {
    const input = el.appendChild(document.createElement("input"));
    Object.assign(input, { type: "file", accept: model.get("accept"), hidden: true });
    button.onclick = () => input.click();
    input.onchange = async () => {
      const [file] = input.files;
      if (!file) return;
      const { name, size } = file;
      if (size === 0 || size > model.get("most_bytes")) tell(model, { name, size });
      else {
        for (let offset = 0; offset < size; offset += PART) {
          tell(model, { name, size, offset }, [await file.slice(offset, offset + PART).arrayBuffer()]);
        }
      }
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
