// Buttons that save a file from the kernel, or send one to it.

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
      // Too large a message would drop the connection, so only its size is sent.
      const buffers = file.size > model.get("most_bytes") ? [] : [await file.arrayBuffer()];
      model.send({ name: file.name, size: file.size }, undefined, file.size ? buffers : []);
      input.value = "";
    };
    return;
  }

  let asked = false; // other views of this button must not save the file too
  button.onclick = () => {
    asked = true;
    model.send({});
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
